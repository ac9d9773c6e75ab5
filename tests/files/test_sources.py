import gzip
import io
import os
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest
from support.tables import source_of

from ionopredict import limits
from ionopredict.errors import IonopredictError, IonopredictWarning
from ionopredict.files.source import Source, open_source, open_sources

TEXT = "Tromsø, 69.6° – north\nsecond line\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


@pytest.fixture
def opened(tmp_path):
    def open_bytes(data):
        (tmp_path / "given").write_bytes(data)
        return list(open_sources([tmp_path / "given"]))

    return open_bytes


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_and_line_end(encoding, end):
    source = source_of(TEXT.replace("\n", end).encode(encoding))
    assert source.text == source.head == TEXT
    assert source.lines == TEXT.splitlines()


def test_a_file_edited_in_two_encodings():
    assert source_of("São ".encode() + "João".encode("latin-1")).text == "São João"


@pytest.mark.parametrize(("name", "encoding"), [("Лиффшиц", "cp1251"), ("オキナワ", "cp932")])
def test_another_code_page_is_noticed_and_can_be_named(name, encoding):
    data = f"code\n{name}\n".encode(encoding)
    with pytest.warns(IonopredictWarning, match="line 2.*--encoding"):
        assert source_of(data).lines[0] == "code"
    assert source_of(data, encoding=encoding).lines[1] == name


@pytest.mark.parametrize(
    ("encoding", "message"),
    [("ascii", "line 2: It is not valid ascii"), ("klingon", "no text"), ("hex", "no text")],
)
def test_a_wrong_encoding_is_refused(encoding, message):
    with pytest.raises(IonopredictError, match=message):
        _ = source_of("a\nø", encoding=encoding).text


@pytest.mark.parametrize("start", [b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04"])
def test_binary_files_have_a_head(start):
    assert len(source_of(start + np.random.default_rng(0).bytes(200_001)).head) == 16_000


def test_folders_are_walked_in_order_without_litter(tmp_path):
    for name in ("b", "a/z", ".hid", ".git/x", "Thumbs.db", "~$book.xlsx", "__MACOSX/b", "b~"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name)
    (tmp_path / "a/loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    assert [source.text for source in open_sources([tmp_path])] == ["a/z", "b"]
    assert open_source(tmp_path / ".hid").text == ".hid"


def test_a_missing_file_or_broken_link_is_reported(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "gone")
    errors = list(open_sources([tmp_path, tmp_path / "absent"]))
    assert [error.file for error in errors] == [str(tmp_path / n) for n in ("link", "absent")]


def test_a_pipe_is_read():
    out, into = os.pipe()
    os.write(into, gzip.compress(b"piped"))
    os.close(into)
    assert open_source(f"/dev/fd/{out}").text == "piped"
    os.close(out)


def test_archives_within_archives(opened):
    inner = gzip.compress(tarred({"./t": b"3", ".hid": b"no"}))
    found = opened(zipped({"b.gz": gzip.compress(b"2"), "a": "1", "c": inner, "__MACOSX/a": "no"}))
    named = [(source.name.split("given")[-1], source.text) for source in found]
    assert named == [("/a", "1"), ("/b.gz", "2"), ("/c/t", "3")]


def test_a_damaged_member_leaves_the_others(opened):
    bad, good = opened(zipped({"a.gz": gzip.compress(b"1" * 99)[:-9], "b": "2"}))
    assert bad.file.endswith("given/a.gz")
    assert good.text == "2"


@pytest.mark.parametrize("pack", [lambda m: gzip.compress(m["a"]), zipped, tarred])
def test_a_cut_or_corrupted_archive_is_our_error(opened, pack):
    random = np.random.default_rng(1)
    data = pack({"a": random.bytes(900), "b": b"2" * 600})
    for size in range(300, min(len(data), 3000), 97):
        assert any(isinstance(found, IonopredictError) for found in opened(data[:size])), size
    for place in random.integers(min(len(data), 3000), size=150):
        found = opened(data[:place] + random.bytes(2) + data[place + 2 :])
        assert all(isinstance(one, Source | IonopredictError) for one in found)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"BZh91AY&SY", "packed with bzip2"),
        (zipped({"a": "1"}, zipfile.ZIP_BZIP2), "not deflate"),
        (zipped({"mimetype": "", "content.xml": ""}), "OpenDocument"),
    ],
    ids=["bzip2", "method", "ods"],
)
def test_other_packings_are_named(opened, data, message):
    assert message in str(*opened(data))


@pytest.mark.parametrize(
    ("limit", "data", "message"),
    [
        ("FILE_BYTES", b"12345", "5 bytes"),
        ("UNPACKED_BYTES", gzip.compress(b"12345"), "5 unpacked bytes"),
        ("UNPACKED_BYTES", zipped({"a": "123", "b": "45"}), "5 unpacked bytes"),
        ("ARCHIVE_MEMBERS", zipped(dict.fromkeys("abcde", "")), "5 members"),
        ("ARCHIVE_MEMBERS", tarred(dict.fromkeys("abcde", b"")), "5 members"),
    ],
    ids=["file", "gzip", "zip", "zip members", "tar members"],
)
def test_limits(opened, monkeypatch, limit, data, message):
    monkeypatch.setattr(limits, limit, 4)
    assert f"{message} are past the limit of 4" in str(*opened(data))


def test_nesting_is_limited(opened):
    data = b"core"
    for _ in range(limits.ARCHIVE_DEPTH):
        data = gzip.compress(data)
    assert opened(data)[0].text == "core"
    assert "levels of packing" in str(*opened(gzip.compress(data)))


def test_too_many_lines(monkeypatch):
    monkeypatch.setattr(limits, "TEXT_LINES", 2)
    with pytest.raises(IonopredictError, match="3 lines"):
        _ = source_of("a\nb\nc\n").lines


@pytest.mark.parametrize("kind", ["gzip", "zip", "understated zip"])
def test_a_bomb_is_refused_without_being_unpacked(opened, monkeypatch, kind):
    monkeypatch.setattr(limits, "SMALL_BYTES", 100_000)
    zeros = bytes(20_000_000)
    data = gzip.compress(zeros) if kind == "gzip" else zipped({"a": zeros})
    if kind == "understated zip":
        data = data.replace(len(zeros).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    tracemalloc.start()
    (found,) = opened(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert isinstance(found, IonopredictError)
    assert peak < len(zeros) / 2
