"""Maps on a grid of latitude and longitude, in netCDF files."""

from ionopredict.kit import IonopredictError, Map, MapReader, Source, hookimpl

from .contents import map_in
from .coordinates import find_axis

_SIGNATURES = (b"\x89HDF\r\n\x1a\n", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_DAMAGE = (OSError, RuntimeError, LookupError, AttributeError, TypeError, ValueError, OverflowError)


class GriddedNetcdf(MapReader):
    """Variables named as quantities, such as foF2, over latitude, longitude and perhaps time.

    That includes atlas.nc, and what Map.grid(...).to_netcdf(...) writes. Time is a CF time, or
    hours of the day under the name hour, ut or lmt. Values between nodes are interpolated linearly.
    """

    name = "gridded-netcdf"
    description = "a map on a latitude-longitude grid, such as atlas.nc"
    fallback = True

    def sniff(self, source: Source) -> bool:
        if not source.data.startswith(_SIGNATURES):
            return False
        import netCDF4

        try:
            with netCDF4.Dataset("grid.nc", memory=source.data) as file:
                return all(find_axis(file, kind) is not None for kind in ("lat", "lon"))
        except _DAMAGE:
            return True  # so that `read` says that it is damaged

    def read(self, source: Source) -> Map:
        import netCDF4

        try:
            with netCDF4.Dataset("grid.nc", memory=source.data) as file:
                size = 8 * sum(int(variable.size) for variable in file.variables.values())
                source.check_unpacked(size, "Use a coarser grid, or fewer times.")
                return map_in(file, source.name)
        except IonopredictError as error:
            raise source.error(error.cause, error.cure) from error
        except _DAMAGE as error:
            raise source.error(
                f"The netCDF file is damaged or cut short ({error}).", "Copy or write it again."
            ) from error


@hookimpl
def ionopredict_readers() -> list[MapReader]:
    """Offer the format."""
    return [GriddedNetcdf()]
