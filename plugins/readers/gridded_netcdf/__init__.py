"""Maps on a grid of latitude and longitude, in netCDF files."""

from ionopredict.kit import (
    IonopredictError,
    Map,
    MapReader,
    Source,
    hookimpl,
    is_netcdf,
    open_netcdf,
)

from .contents import map_in
from .coordinates import find_axis

_CURE = "Copy or write it again."


class GriddedNetcdf(MapReader):
    """Variables named as quantities, such as foF2, over latitude, longitude and perhaps time.

    That includes atlas.nc, and what Map.grid(...).to_netcdf(...) writes. Time is a CF time, or
    hours of the day under the name hour, ut or lmt. Values between nodes are interpolated linearly.
    """

    name = "gridded-netcdf"
    description = "a map on a latitude-longitude grid, such as atlas.nc"
    fallback = True

    def sniff(self, source: Source) -> bool:
        if not is_netcdf(source):
            return False
        try:
            with open_netcdf(source, _CURE) as file:
                return all(find_axis(file, kind) is not None for kind in ("lat", "lon"))
        except IonopredictError:
            return True  # so that `read` says what is wrong

    def read(self, source: Source) -> Map:
        with open_netcdf(source, _CURE) as file:
            return map_in(file, source.name)


@hookimpl
def ionopredict_readers() -> list[MapReader]:
    """Offer the format."""
    return [GriddedNetcdf()]
