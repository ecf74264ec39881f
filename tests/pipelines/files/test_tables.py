import openpyxl
import pytest
from spotweld.meshes import InputError
from spotweld.pipelines.files import loads
from spotweld.pipelines.files.tables import table
from spotweld.pipelines.files.tables.options import Reading

LOADS = [0, 1250.5, -300, 12]
KILO = "0\t0\n1\t1.2505\n2\t-0.3\n3\t0.012\n"
POUND = 0.45359237 * 9.80665


@pytest.fixture
def read(tmp_path):
    def history(content, **reading):
        (tmp_path / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
        result = loads.read_history(tmp_path / "table", {"tension": loads.FORCE}, Reading(**reading))
        history.notes = " ".join(result.notes)
        return result.values[0].tolist()

    return history


@pytest.mark.parametrize(
    "text",
    [
        "time,load\n0,0\n1,1250.5\n2,-300\n3,12\n",
        "TIME;Load [N]\r\n0;0\r\n0,1;1250,5\r\n0,2;-300\r\n0,3;12\r\n",
        "Zeit;Kraft\n0;0\n1;1.250,5\n2;−300\n3;12",
        'time,load\n0,0\n1,"1,250.5"\n2,-300\n3,12\n',
        "time\tforce\n0\t0\n1\t1\u00a0250,5\n2\t-300\n3\t12\n",
        "Rig 3, run 7\n\ntime,load\ns,kN\n0,0\n\n1,1.2505\n,\n2,-0.3\n3,1.2e-2\n",
        "# time load_kN\n0 0\n1 1.2505\n2 -.3\n3 0.012\n",
        "time [s]   axial load (kN)\n  0   0\n  1   1,2505\n  2   -0,3\n  3   0,012\n",
        "sep=;\ntime;load;\n0;0;\n1;1250,5;\n2;-300;\n3;12;\n",
        ",time,load\n0,0,0\n1,1,1250.5\n2,2,-300\n3,3,12\n",
        "0,0\n1,1250.5\n2,-300\n3,12\n",
        "0;0\n1;1250,5\n2;-300\n3;12\n",
        "0\n1250.5\n-300\n12\n",
        "load\n0\n1250,5\n-300\n12\n",
        "Ch1\nkN\n0\n1.2505\n-0.3\n0.012\n",
        "t,Ch1 (kN)\n0,0\n1,1.2505\n2,-0.3\n3,0.012\n",
        "load,time\n0,0\n1250.5,1\n-300,2\n12,3\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_form_gives_the_clean_numbers(read, text, encoding):
    assert read(text.encode(encoding)) == pytest.approx(LOADS)


def test_a_windows_code_page(read):
    assert read("Prüfung\ntime;load\n0;0\n1;1\u00a0250,5\n2;–300\n3;12\n".encode("cp1252")) == LOADS


def test_a_workbook(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Run 7"], [], [None, "Time", "Load (kN)"], [None, 0, 0], [None, 1, 1.255], [None, 2, "-0,3"]):
        book.active.append(row)
    book.create_sheet("About", 0).append(["Exported from the rig"])
    book.save(tmp_path / "a.xlsx")
    assert read((tmp_path / "a.xlsx").read_bytes()) == pytest.approx([0, 1255, -300])


def test_an_ambiguous_number_is_asked_about(read):
    text = "time;load\n0;0\n1;1,250\n"
    with pytest.raises(InputError, match=r"line 3, column 2.*1\.25 or 1250"):
        read(text)
    assert (read(text, decimal="comma"), read(text, decimal="point")) == ([0, 1.25], [0, 1250])
    assert read("time;load\n0,5;0\n1,5;1.250\n") == [0, 1250]
    assert read("time,load\n0,0\n1,1.250\n") == [0, 1.25]


def test_bare_pairs_of_whole_numbers_are_asked_about(read):
    with pytest.raises(InputError, match="one number or a time and a load"):
        read("0,5\n1,25\n2,5\n")
    assert read("0,5\n1,25\n2,5\n", decimal="comma") == [0.5, 1.25, 2.5]
    assert read("0,5\n1,25\n2,5\n", decimal="point") == [5, 25, 5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,load\n0,1\n1,\n2,3\n", "line 3, column 2.*empty"),
        ("time,load\n0,1\n1\n2,3\n", "line 3, column 2.*empty"),
        ("time,load\n0,1\n\n1,NaN\n", "line 4, column 2.*not a number"),
        ("time,load\n0,1\n1,1_0\n", "line 3, column 2"),
        ("time,load\n0,1\n1,1e999\n", "line 3, column 2"),
        ("0,nan\n1,2.5\n2,3.5\n", "line 1, column 2"),
        ("nan\n2.5\n3.5\n", "line 1, column 1"),
        ("load\nbad\n2.5\n3.5\n", "line 2, column 1"),
        ("1.5\nbad\n2.5\n", "line 2, column 1"),
        ('load\n1\n""\n3\n', "line 3, column 1.*empty"),
        ("time,load\n0,1\n1,1,250\n", "line 3, column 3"),
        ("time;load\n0;1,5\n1;2.5\n", "line 3, column 2.*decimal mark"),
        ("time,load\n0,1\n2,2\n1,3\n", "line 4, column 1.*backwards"),
        ("time,load [MPa]\n0,1\n", "unit 'MPa'"),
        ("time,stress_MPa\n0,1\n", "unit 'MPa'"),
        ("time,a,b\n0,1,2\n", "no load column"),
        ("load,force\n1,2\n", "could each be"),
        ("time,load\n", "no rows of data"),
        ("time,stress\n0,1\n1,2\n", "holds stress"),
        ("t,Axial Stroke\n0,1\n1,2\n", "holds stroke"),
        ("time,load_V\n0,1\n1,2\n", "unit 'V'"),
        ("time,load (kg)\n0,1\n1,2\n", "unit 'kg'"),
        ("time,Ch1\ns,µm/m\n0,1\n1,2\n", "unit 'µm/m'"),
        ("time,load [N]\ns,kN\n0,1\n1,2\n", "heading says N, and the row of units kN"),
        ("# loads in kN\n# unit: lbf\ntime,load\n0,1\n1,2\n", "declares kN .line 1. and lbf"),
        ("time,load\ns,kN\n0,1\n1,2\ntime,load\ns,N\n2,1\n3,2\n", "line 5: the header is repeated with other units"),
        ("time,load\n0,1\n1,2\n2,1\nt,strain\n3,1\n4,2\n", "line 5, column 1.*second table"),
        ("time,load\n0,1\n1,2\n\nname,t,f\na,3,1\nb,4,2\nc,5,1\n", "two tables"),
        ('time,load,note\n0,1,"a\n1,2,\n2,3,b"\n3,1,\n', "line 2: a quote is not closed"),
        ("time blank load strain\n0 1 5\n1 2 6\n", "one is empty"),
        ("time,load\n0,1\n1,2\nmax,2\n", "sums up"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
    ],
)
def test_no_row_is_dropped_or_guessed(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_size_limits(read, monkeypatch):
    with pytest.raises(InputError, match="up to 5,000,000"):
        read("1\n" * 5_100_000)
    monkeypatch.setattr(table, "MEGABYTES", 1)
    with pytest.raises(InputError, match="up to 1 MB"):
        read("1\n" * 600_000)


def test_spectra_by_range_and_densities_in_kilonewtons(tmp_path):
    (tmp_path / "a").write_text("Count;Range [kN];Mean [kN]\n1 000;2,5;0,5\n")
    assert loads.read_spectrum(tmp_path / "a", Reading()).values.ravel().tolist() == [1250, 500, 1000]
    (tmp_path / "b").write_text("f [Hz],PSD [kN²/Hz]\n1,0.5\n2,0.25\n")
    assert loads.read_psd(tmp_path / "b", Reading()).values.tolist() == [[1, 2], [5e5, 2.5e5]]


@pytest.mark.parametrize(
    "header",
    [
        "Elapsed (s)\tActuator (kN)\tComment",
        "time\tForce_kN_filtered",
        "time\tForce [kN] ch1",
        "time\tForce (kN) (filtered)",
        "time\tkN",
        "time\tforceKN",
        "time\tload in kN",
        "time\tF/kN",
        '"Total Time (s)"\t"Force(Axial:Load) (kN)"',
        '"Time\n(s)"\t"Load\n(kN)"',
        "# all loads in kN\ntime\tload",
        "Units:\ts\tkN\n\ntime\tload",
        "s\tkN\ntime\tload",
        "Operator\tSmith\nSamples\t4\nt\tCh1 [kN]",
        "2\t1000\ntime\tload_kN",
        "time,load_kN",
        "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n\nData Acquisition\t\t\tTime:\t12.5\ts\nRunning Time\tAxial Force\nSec\tkN",
        "Results Table 1\nMaximum Load\t1.25\tkN\n\nTime\tLoad\n(s)\t(kN)",
        "HBM_CATMAN_DATAFILE_40\n\n14:06\nCHANNELS: 2\n\nTime  1 - default sample rate CH=1\tU10M CH=2\ns\tkN\n"
        "\tcell 25 kN\nT0 =05.11.2026 12:13:58\tT0 =05.11.2026 12:13:58\ndt =5 ms\tdt =5 ms\nNo filter\tBessel\n",
        "LabVIEW Measurement\t\nTime\t10:00:00\n***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t4\t\n"
        "Y_Unit_Label\tkN\t\nX0\t0.0\t\nDelta_X\t1.0\t\n***End_of_Header***\t\t\nX_Value\tLoad cell\tComment",
    ],
)
def test_the_unit_is_found_wherever_it_stands(read, header):
    assert read(f"{header}\n{KILO}") == pytest.approx(LOADS)


@pytest.mark.parametrize(
    ("unit", "newtons"), [("lb", POUND), ("LBS", POUND), ("kip", 1e3 * POUND), ("klbf", 1e3 * POUND)]
)
def test_pounds(read, unit, newtons):
    assert (
        read(f"time,load_{unit}\n0,2\n1,3\n")
        == read(f"load in {unit}\n2\n3\n")
        == pytest.approx([2 * newtons, 3 * newtons])
    )


@pytest.mark.parametrize("heading", ["twist [lbf·in]", "twist_lbf_in", "twist (in-lb)", "Torque (lbf.in)"])
def test_pound_inches(heading):
    result = loads.read_history({heading: [2.0]}, {"twist": loads.MOMENT}, Reading())
    assert result.values[0] == pytest.approx([2 * POUND * 25.4])


def test_a_unit_that_is_only_mentioned_is_named_and_not_used(read):
    assert read("Rig 3, 25 kN load cell\ntime,load\n0,1\n1,2\n") == [1, 2]
    assert "line 1 mentions kN" in read.notes


def test_a_test_machines_sections_are_joined(read):
    header = "Data Acquisition\t\tTime:\t4\ts\nRunning Time\tAxial Displacement\tAxial Load\ns\tmm\tkN\n"
    assert read(f"MTS793|MPT\n\n{header}0\t5\t1\n1\t6\t2\n\n{header}2\t7\t3\n3\t8\t4\n") == [1e3, 2e3, 3e3, 4e3]
    segment = "Channels\t1\t\nSamples\t2\t\nY_Unit_Label\tkN\t\n***End_of_Header***\nX_Value\tForce\tComment\n"
    assert read(f"LabVIEW Measurement\t\n{segment}\t1\n\t2\n\n{segment}\t3\n\t4\n") == [1e3, 2e3, 3e3, 4e3]


def test_the_user_overrules_the_line_the_unit_and_the_column(read):
    text = f"time\tload [N]\nwhat\tever\n{KILO}"
    assert read(text, header_line=1, unit="kN") == pytest.approx(LOADS)
    assert "says N, but was read as kN" in read.notes
    assert read(f"0\tstress\n{KILO}", header_line=1, unit="kN", columns={"": 2}) == pytest.approx(LOADS)
    assert read("a,b\n7,8\n9,5\n", header_line=0, columns={"": "1"}) == [7, 9]
    assert read("a CH=1,b CH=2\n7,8\n9,5\n", columns={"b CH": "2"}) == [8, 5]
    with pytest.raises(InputError, match="'Nm' fits none"):
        read(text, header_line=1, unit="Nm")
