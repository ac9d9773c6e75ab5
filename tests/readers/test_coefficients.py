import gzip
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.coefficients import write_examples

import ionopredict as ip


@pytest.fixture
def files(tmp_path):
    return write_examples(tmp_path)


@pytest.mark.parametrize("name", ["ccir13.asc", "ccir13.txt", "COEFF03W.txt"])
def test_each_layout_gives_the_map_that_was_written(files, name):
    found = ip.predict("2020-03", files[name], r12=100, ig12=50)
    assert found.evaluate(10, 20, 18, modip=30) == pytest.approx({"foF2": 5.25, "M3000F2": 2.8})
    assert [record.name for record in found.inputs] == [name]


def test_a_file_of_fof2_alone_borrows_ccirs_factor_and_says_so(files):
    found = ip.predict("2020-03", files["ursi13.asc"])
    assert found.evaluate(1, 2, 3)["M3000F2"] == ip.predict("2020-03").evaluate(1, 2, 3)["M3000F2"]
    assert "CCIR's is used" in found.notes[0]


def test_the_files_month_is_the_default_and_another_is_remarked_on(files):
    assert str(ip.predict(map=files["COEFF03W.txt"], r12=1, convention="itu").period)[:5] == "March"
    with pytest.warns(ip.IonopredictWarning, match="for March, and are used here for July"):
        assert ip.predict("2020-07", files["ccir13.asc"]).notes


def test_a_folder_holds_a_file_for_each_month(files, tmp_path):
    (year := tmp_path / "year").mkdir()
    shutil.copy(files["ccir13.asc"], year)
    (year / "ccir14.asc.gz").write_bytes(gzip.compress(files["ccir13.asc"].read_bytes()))
    assert ip.predict("2020-04", year).inputs[0].name.startswith("ccir14")
    with pytest.raises(ip.IonopredictError, match="for May"):
        ip.predict("2020-05", year)


def test_irtams_trend_runs_over_the_day_before_its_time_of_validity(files):
    irtam = ip.predict(map=files["irtam.asc"])
    times = np.array(["2020-03-09T18:00", "2020-03-10T06:00"], "datetime64[s]")
    assert_allclose(irtam.evaluate(0, 0, times, modip=0)["foF2"], [4 - 1, 4 + 1 + 0.72])


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("ccir13.asc", "0.28000000E+01", "0.2800**00E+01", r"line 605: '0\.2800\*\*00E\+01'"),
        ("ccir13.asc", " 0.28000000E+01", "", "holds 2,857 numbers"),
        ("COEFF03W.txt", "75 6", "75 7", "line 2: The block if2 is not CCIR's basis"),
        ("COEFF03W.txt", "xfm3", "xe", "no block xfm3"),
        ("irtam.asc", "_LinTrend", "", "line 5: The basis"),
        ("irtam.asc", "2020-03-10", "2020-13-10", "line 4: .* is not a time"),
    ],
)
def test_damage_is_named(files, name, old, new, message):
    files[name].write_text(files[name].read_text().replace(old, new))
    with pytest.raises(ip.IonopredictError, match=message):
        ip.predict("2020-03", files[name])


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("ccir11.asc", "ccir"),
        ("ccir11.txt", "ccir"),
        ("COEFF01W.txt", "ccir"),
        ("ursi11.asc", "ursi"),
    ],
)
def test_real_files_agree_with_the_bundled_maps(shared, name, same):
    axes = np.arange(-90, 91, 10), np.arange(0, 360, 20), np.arange(0, 24, 3)
    found, expected = (
        ip.predict("2020-01", which).grid(*axes) for which in (shared / "coefficients" / name, same)
    )
    assert_allclose(found["foF2"], expected["foF2"], atol=3e-4)
    assert_allclose(found["M3000F2"], expected["M3000F2"], atol=3e-6)
