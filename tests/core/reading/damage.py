"""Small files of every format, and seeded ways to damage them."""

import csv
import faulthandler
import io
import random
import re
import struct
import sys
import warnings
import zipfile
from pathlib import Path

from core.problems import InputError
from core.reading.opening import open_table

HERE = Path(__file__).parent
_HANG_SECONDS = 120
_MOST_KILOBYTES = 400_000
_SELF_TEST = HERE.parents[2] / "resources" / "selftest"
_EXTREMES = (0, 1, 2, 127, 128, 255, 2**15 - 1, 2**16 - 1, 10**6, 10**8, 2**31 - 1, 2**31, 2**32 - 2, 2**63 - 1, -1)
_NUMERALS = (
    b"",
    b"0",
    b"-1",
    b"x",
    b"1.5",
    b"1e999",
    b"NaN",
    b"65536",
    b"1048577",
    b"99999999",
    b"4294967295",
    b"9" * 30,
)
_SIGNS = (*(bytes([sign]) for sign in b"\"',;\t|\n\r \0#%-.<>&/=\xff"), b"Total", "²".encode(), "१".encode())


def write_samples(folder):
    """Return the files' paths, by format."""
    import pandas
    import pyreadstat

    frame = pandas.DataFrame(
        {
            "away": pandas.Series([0, 1, 98, 2], dtype="int8"),
            "weight": pandas.Series([0.1, 2, None, 1.5], dtype="float32"),
            "born": [16_000.0, 17_000, 18_000, None],
            "place": ["Ségou", "Mopti", "", "A village with a long name"],
        }
    )
    codes, labels = {"away": {0: "None", 98: "Unsure"}}, {"away": "Migrants"}
    for version, order in [(114, "<"), (114, ">"), (117, "<"), (118, "<"), (118, ">"), (119, "<")]:
        long_texts = {"convert_strl": ["place"]} if order == "<" and version in (117, 119) else {}
        frame.to_stata(
            folder / f"pandas{version}{'big' if order == '>' else ''}.dta",
            version=version,
            byteorder=order,
            write_index=False,
            value_labels=codes,
            variable_labels=labels,
            time_stamp=pandas.Timestamp(2020, 1, 1),
            **long_texts,
        )
    described = {"column_labels": labels, "variable_value_labels": codes}
    for version in (8, 12, 13, 14):  # formats 113, 115, 117 and 118
        pyreadstat.write_dta(
            frame, folder / f"stata{version}.dta", version=version, variable_format={"born": "%td"}, **described
        )
    (folder / "stata7.dta").write_bytes(bytes([111]) + (folder / "stata8.dta").read_bytes()[1:])  # laid out alike
    codes["place"] = {"Mopti": "Town"}
    described |= {
        "missing_ranges": {"away": [{"lo": -5, "hi": -1}, 98], "place": ["Mopti"]},
        "variable_format": {"born": "EDATE10"},
    }
    pyreadstat.write_sav(frame, folder / "plain.sav", note="Made up", **described)
    pyreadstat.write_sav(frame.assign(remark="long " * 60), folder / "rows.sav", row_compress=True, **described)
    pyreadstat.write_sav(frame, folder / "packed.zsav", compress=True, **described)
    sets = b"$a=C 4 Both away weight\n$b=D1 1 3 Any away weight\n"  # of multiple responses
    end = struct.pack("<2i", 999, 0)
    (folder / "sets.sav").write_bytes(
        (folder / "plain.sav").read_bytes().replace(end, struct.pack("<4i", 7, 7, 1, len(sets)) + sets + end)
    )
    pyreadstat.write_por(frame.assign(place="Mopti").rename(columns=str.upper), folder / "portable.por")
    for version in (5, 8):
        pyreadstat.write_xport(
            frame,
            folder / f"version{version}.xpt",
            file_format_version=version,
            column_labels=labels,
            variable_format={"born": "DATE9"},
        )
    pyreadstat.write_sas7bdat(frame, folder / "plain.sas7bdat", column_labels=labels)
    pyreadstat.write_sas7bdat(frame, folder / "rows.sas7bdat", row_compress=True, is_64bit=False)
    for sample in [*HERE.glob("marks.*"), *(_SELF_TEST / f"table.{suffix}" for suffix in ("xls", "xlsx", "ods"))]:
        (folder / sample.name).write_bytes(sample.read_bytes())
    frame.assign(seen=pandas.Timestamp(2020, 1, 1)).to_excel(folder / "dates.xlsx", index=False, engine="xlsxwriter")
    _write_texts(folder)
    samples = {}
    for path in sorted(folder.iterdir()):
        samples.setdefault(path.suffix[1:], []).append(path)
    return samples


def _write_texts(folder):
    rows = [["Migrants in 2019"], [], ["Village", "Households", ""], ["", "Rural", "Urban (%)"]]
    rows += [
        ["Ségou", "1,250", "0.5"],
        ['Said "no",\nand left', "NA", "12"],
        ["Mopti", "7", "8+"],
        ["Total", "1257", ""],
    ]
    for name, separator, encoding in [("comma", ",", "utf-8"), ("semicolon", ";", "cp1252"), ("tab", "\t", "utf-16")]:
        with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows([*rows, ["Source: made up"]])
    (folder / "aligned.csv").write_bytes(
        b"  migrants  count  share\n1        0    401   0.60\n2        1          0.22\n3        2     57   0.09\n"
    )
    (folder / "across.csv").write_bytes(b"Migrants,0,1,2,3,4+\nRural,401,147,57,29,16\nUrban,90,20,8,3,1\n")
    rows = (b'%d,"Village %d",%d.5\n' % (row, row % 7, row % 9) for row in range(1500))
    (folder / "long.csv").write_bytes(b"id,village,weight\n" + b"".join(rows))


def damaged(path, seed):
    """The file's bytes with up to three changes. In a zipped workbook they are mostly made to the XML inside."""
    chance, content = random.Random(seed), path.read_bytes()
    if not content.startswith(b"PK") or chance.random() < 0.2:
        return _changed(content, chance, is_text=path.suffix in (".csv", ".por"))
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice([name for name in members if re.search("content|sheet|workbook|Strings|xl/styles", name)])
    members[name] = _changed(members[name], chance, is_text=True)
    return zipped(members)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def _changed(content, chance, *, is_text):
    data = bytearray(content)
    changes = [_flip, _overwrite, _cut, _insert, _remove, _repeat]
    changes += [_numeral] * 5 + [_sign] * 2 if is_text else [_flip, _overwrite] + [_extreme] * 5
    for _ in range(chance.choice([1, 1, 2, 3])):
        # Some formats are mostly padding, so the place is near a byte that is in use.
        if used := [match.start() for match in re.finditer(rb"[^\0\xff]", data)]:
            at = chance.choice(used) + chance.choice([0, 0, 0, -2, -1, 1, 2, 4])
            chance.choice(changes)(data, min(max(at, 0), len(data) - 1), chance)
    return bytes(data)


def _flip(data, at, chance):
    data[at] ^= 1 << chance.randrange(8)


def _overwrite(data, at, chance):
    size = chance.choice([1, 1, 2, 8])
    data[at : at + size] = chance.randbytes(size)


def _extreme(data, at, chance):
    size = chance.choice([1, 2, 4, 4, 8])
    data[at : at + size] = (chance.choice(_EXTREMES) % 256**size).to_bytes(
        size, chance.choice(["little", "little", "big"])
    )


def _cut(data, at, chance):
    del data[at:]


def _insert(data, at, chance):
    data[at:at] = chance.randbytes(chance.choice([1, 4, 80]))


def _remove(data, at, chance):
    del data[at : at + chance.choice([1, 4, 80])]


def _repeat(data, at, chance):
    data[at:at] = data[at : at + chance.choice([1, 8, 32, 80, 512])] * chance.choice([1, 2, 50])


def _numeral(data, at, chance):
    """In XML, the number is an attribute's or a cell's."""
    pattern = rb'(?<=[">A-Z])\d+(?=["<:])' if data.startswith(b"<") else rb"\d+"
    if numerals := [match.span() for match in re.finditer(pattern, data)]:
        data[slice(*chance.choice(numerals))] = chance.choice(_NUMERALS)


def _sign(data, at, chance):
    data[at : at + chance.randrange(2)] = chance.choice(_SIGNS)


def read_damaged(samples, count):
    """Print each file's name before it is read, so that a crash can be traced to it, and then the outcome."""
    warnings.simplefilter("error")
    for seed in range(count):
        sample = samples[seed % len(samples)]
        path = sample.with_name(f"seed{seed}-{sample.name}")
        path.write_bytes(damaged(sample, seed))
        print(path, end=" ", flush=True)
        faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True)
        try:
            _check_survey(open_table(path, {}).load())
            print("read")
        except InputError as error:
            _check_message(str(error))
            print("refused")
        _check_memory()
        path.unlink()


def _check_survey(survey):
    assert all(survey.names)
    assert len(set(survey.names)) == len(survey.names)
    for variable in survey.variables:
        assert len(variable.absent) == survey.size
        assert all(map(variable.level_text, range(len(variable.levels))))


def _check_message(text):
    """It says what is wrong and then what to do, and does not blame the computer."""
    assert re.search(r"[.?] [A-Z].*\.$", text), text
    assert not re.search("memory|Invalid argument|NoneType|index", text), text


def _check_memory():
    if sys.platform == "linux":
        peak = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text(encoding="ascii"))
        assert int(peak[1]) < _MOST_KILOBYTES


if __name__ == "__main__":
    read_damaged([Path(name) for name in sys.argv[2:]], int(sys.argv[1]))
