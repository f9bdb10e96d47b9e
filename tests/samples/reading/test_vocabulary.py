"""Other languages, mnemonics, code pages, and a user's own words."""

import pytest
from numpy.testing import assert_allclose

from porperm.samples.reading import read_samples
from porperm.units import MILLIDARCY as MD


@pytest.mark.parametrize(
    "header",
    [
        "№ образца;Глубина, м;Открытая пористость, %;Газопроницаемость, мД",
        "№ обр.;Глубина отбора, м;Коэффициент пористости по гелию, %;Проницаемость, 10-3 мкм2",
        "Лаб. номер;Глубина,м;Кп,%;Кпр,мкм2·10-3",
        "№ п/п;Глубина;Kп.о (%);Kпр ∥ (мД)",
        "样品编号;井深/m;孔隙度/%;渗透率/mD",
        "岩样号;深度（米）;有效孔隙度（%）;空气渗透率（×10-3μm2）",
        "样号;取样深度m;氦气孔隙度φ%;克氏渗透率K(毫达西)",
        "N° de muestra;Prof. (m);Porosidad efectiva (%);Permeabilidad al aire",
        "Nº da amostra;Profundidade (m);Porosidade;Permeabilidade ao ar (milidarcy)",
        "N° échantillon;Profondeur (m);Porosité totale (%);Perméabilité à l'air",
        "Proben-Nr.;Teufe [m];Nutzporosität [Vol.-%];Gaspermeabilität [mD]",
        "Plug #;Top Depth;PHIX_C (%);KHCOR (mD)",
        "smpl_id;top_m;PORC;KAIRH",
    ],
)
def test_languages_and_mnemonics(plugs, header):
    table = read_samples(plugs.write(header, "n", "1500+n", "p", "k"))
    plugs.check(table)
    assert table["sample"].iloc[0] == "1" and table.depth.iloc[0] == 1501


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Кп, д.ед.;Кпр ⊥, Д;Кпр ∥, Д", "f k/9e3 k/1e3"),
        ("孔隙度;垂直渗透率;相对渗透率;水平渗透率", "p k/9 n/9 k"),
        ("Mikroporosität;Porosität;perm_sq_um", "p/3 p k/1e3"),
        ("Microporosity (%);Mean (phi);Vapor (%);Pore water (%);PHIX (%);k", "n n n n p k"),
        ("phi;KVCOR (mD);KTIM (mD);KHCOR (mD)", "p k/9 k*2 k"),
        ("phi;Permeability rank;Permeability (mD)", "p n k"),
        ("NMR porosity;Porosity;k_sand;k", "p+1 p k*2 k"),
        ("Porosity (%);Porosity (v/v);k (D);k (mD)", "p.round() f (k/1e3).round(2) k"),
        ("PHI;Porosity raw (%);k", "f.round(2) p k"),
        ("Porosity;Poro;k", "p p k"),
    ],
)
def test_rivals_lose_with_no_stop(plugs, header, columns):
    plugs.check(read_samples(plugs.write(header, *columns.split())))


def test_a_core_number_is_not_a_sample(plugs):
    assert "sample" not in read_samples(plugs.write("Core No;phi", "n//4", "p"))


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("Pore throat radius (µm)", "throat_radius", 12e-6),
        ("Median throat diameter (nm)", "throat_radius", 6e-9),
        ("R35 (um)", "throat_radius", 12e-6),
        ("中值半径/μm", "throat_radius", 12e-6),
        ("Swirr (%)", "irreducible_saturation", 0.12),
        ("Irreducible water saturation", "irreducible_saturation", 0.12),
        ("Кво, %", "irreducible_saturation", 0.12),
        ("Profundidad (pies)", "depth", 12 * 0.3048),
    ],
)
def test_throats_and_saturations(plugs, header, name, value):
    table = read_samples(plugs.write(f"phi;{header}", [17], [12]))
    assert_allclose(table[name], [value])
    assert_allclose(table.attrs["sources"][name]["factor"] * 12, value)
    assert ("as by Winland" in str(table.attrs["report"])) == ("R35" in header)


@pytest.mark.parametrize(
    ("header", "why"),
    [
        ("FZI (um)", "computed from permeability"),
        ("Winland R35 (um)", "computed from permeability"),
        ("Hydraulic radius from RQI (um)", "computed from permeability"),
        ("Throat radius calc. (um)", "not the measurement itself"),
        ("Throat size (um)", "if it is a throat size"),
        ("Throat radius", "it has no unit"),
        ("Depth (yd)", "it has no unit that is known"),
        ("Sw (%)", "not recognised"),
    ],
)
def test_what_is_never_taken_unasked(plugs, header, why):
    table = read_samples(plugs.write(f"phi;{header}", [17], [12]))
    assert list(table) == ["porosity"]
    assert f"Passed over {header!r}: {why}" in " ".join(table.attrs["report"])


def test_sources(plugs):
    path = plugs.write("phi;log10 k (D);D50 (mm);x", ["17%"], [-1], [0.2], [1])
    attrs = read_samples(path).attrs
    assert attrs["headers"] == ["phi", "log10 k (D)", "D50 (mm)", "x"]
    assert [
        tuple(attrs["sources"][n].values()) for n in ("porosity", "permeability", "grain_radius")
    ] == [
        ("phi", "%", 0.01, False),
        ("log10 k (D)", "D", pytest.approx(1000 * MD, abs=0), False),
        ("D50 (mm)", "mm", 5e-4, True),
    ]


@pytest.mark.parametrize(
    ("encoding", "header", "group"),
    [
        *((page, "Литология;Кп, %;Кпр, мД", "песчаник") for page in ("cp1251", "cp866", "koi8_r")),
        ("cp1251", "Facies;phi;k", "ПЕСЧАНИК"),
        ("cp1251", "Facies;Кп, %;k", "A"),
        ("gbk", "岩性;孔隙度(%);渗透率(10-3μm2)", "泥岩"),
        *(("gbk", "Facies;phi;k", rock) for rock in ("砂岩", "泥岩", "白云岩", "鲕粒灰岩")),
        ("cp932", "Facies;phi;k", "細粒砂岩とシルト"),
        ("cp949", "Facies;phi;k", "세립질사암과 이암"),
        ("cp1250", "Facies;phi;k", "piaskowiec średnioziarnisty, łupek żółty"),
        ("cp1250", "Facies;phi;k", "mułowiec"),
        *(("cp1252", "Facies;phi;k", name) for name in ("10 cm³plugs", "Grès ¹dry", "Grès ³wet")),
        ("cp1252", "Litologia;Porosidade;Permeabilidade", "Calcário, formação A"),
    ],
)
def test_code_pages_are_guessed(plugs, encoding, header, group):
    table = read_samples(plugs.write(header, [group] * 8, "p", "k", encoding=encoding))
    plugs.check(table)
    assert set(table.group) == {group} and "--encoding" in str(table.attrs["report"])


def test_a_code_page_can_be_named(plugs):
    path = plugs.write("Facies;phi", ["細砂岩"], [17], encoding="big5")
    table = read_samples(path, encoding="big5")
    assert list(table.group) == ["細砂岩"] and "code page" not in str(table.attrs["report"])
    with pytest.raises(ValueError, match="it is not in the encoding utf-8: byte 11"):
        read_samples(path, encoding="utf-8")
    for name in ("klingon", "base64"):
        with pytest.raises(ValueError, match=f"'{name}' is not an encoding"):
            read_samples(path, encoding=name)
    path = plugs.write("Facies;phi", ["Grès"], [17], encoding="utf-8-sig")
    assert list(read_samples(path, encoding="gbk").group) == ["Grès"]


def test_a_users_vocabulary_adds_to_the_standard_one(plugs, tmp_path):
    (words := tmp_path / "finnish.toml").write_text(
        '[names]\nporosity = "Huokoisuus"\npermeability = ["läpäisevyy*"]\n'
        "[symbols]\nsample = ['/nayte( nro)?/']\n[units]\nD = [\"darcyä\"]\n"
        '[words]\nvertical = ["pysty"]\nhorizontal = ["vaaka"]\n',
        encoding="utf-8-sig",
    )
    header = "Näyte nro;Depth;HUOKOISUUS;Läpäisevyys, pysty (darcyä);Läpäisevyys, vaaka (darcyä)"
    path = plugs.write(header, "n", "n", "p", "k/9e3", "k/1e3")
    table = read_samples(path, vocabulary=words)
    plugs.check(table)
    assert list(table) == ["sample", "depth", "porosity", "permeability"]
    with pytest.raises(ValueError, match="no known header"):
        read_samples(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[name]", "'name' is not one of the sections"),
        ("[names]\nporosty = ['x']", "not 'porosty'"),
        ("[units]\nfurlong = ['x']", "not 'furlong'"),
        ("[names]\nporosity = [3]", "3 must be text"),
        ("[names]\nporosity = ['/(/']", "not a regular expression"),
        ("[names]\nporosity = ['*']", "would match anything"),
        ("[names]\nporosity = [x]", "line 2"),
    ],
)
def test_a_faulty_vocabulary_is_named(plugs, tmp_path, text, message):
    (tmp_path / "words.toml").write_text(text)
    with pytest.raises(ValueError, match=rf"words\.toml: .*{message}"):
        read_samples(plugs.write("phi", "p"), vocabulary=tmp_path / "words.toml")
