import pytest

import ionopredict as ip
from ionopredict.files import netcdf


@pytest.mark.parametrize("fault", ["while True: pass", "import os; os._exit(139)"])
def test_a_file_that_stops_the_library_is_refused(tmp_path, monkeypatch, fault):
    path = tmp_path / "grid.nc"
    ip.predict("2020-03").grid([0, 10], [0, 10], [0, 12]).to_netcdf(path)
    assert ip.predict(map=path).quantities == ("foF2", "M3000F2")

    monkeypatch.setattr(netcdf, "_survived", {})
    monkeypatch.setattr(netcdf, "_TRIAL", fault)
    monkeypatch.setattr(netcdf, "_PATIENCE_SECONDS", 0.5)
    with pytest.raises(ip.IonopredictError, match=r"grid\.nc: .* hangs or crashes"):
        ip.predict(map=path)
