import pytest
from pytest import approx

import netpump
from netpump.model.curves.curve import Curve, CurveForm
from netpump.units.values import COLD_WATER

FORM = CurveForm(Curve)


@pytest.fixture
def read(write):
    return lambda text: FORM.si(FORM.read(write(text, "pump.csv")), COLD_WATER)


@pytest.mark.parametrize(
    "text",
    [
        "flow (m3/h),head (m),efficiency (%)\n0,30,0\n18,27.5,60\n36,20,55",
        "Q [m³/h];H [m];Eff [%]\n0;30;0\n18;27,5;60\n36;20;55",
        "Q,H,η\nm3/h,m,%\n0,30,0\n18,27.5,60\n36,20,55",
        "Q\tH\teta pump\n(l/s)\t(m)\t(-)\n0\t30\t0\n5\t27.5\t0.6\n10\t20\t0.55",
        "Made-up pump 50-160\n\nNo.,Flow rate l/min,Total head / m,Pump efficiency %,Notes\n"
        "1,0,30,0,shut\n2,300,27.5,60,\n3,600,20,55,",
        "flow_m3h,head_m,eff_pct\n0,30,0\n18,27.5,60\n36,20,55\n,,\nMax pressure:,16 bar,",
        "Capacity,TDH,Efficiency\n0 L/s,30 m,0%\n5 L/s,27.5 m,60%\n10 L/s,20 m,55%",
        "# from a chart\nQ (m3/h),Q (l/min),H (m),Eff (%),P1 (kW)\n0,0,30,0,9\n18,300,27.5,60,9\n36,600,20,55,9",
        "Q (L/s),H (m),H (ft),Eff (%)\n0,30,98,0\n5,27.5,90,60\n10,20,66,55",
        "Flow,Total head,Efficiency,Power\nQ,H,η,P1\n[l/s],[m],[%],[kW]\n0,30,0,9\n5,27.5,60,9\n10,20,55,9",
        "Delivered flow (US) [l/s],Developed head H in m,Efficiency of pump (%),Motor efficiency (%),System head (m)\n"
        "0,30,0,80,5\n5,27.5,60,85,9\n10,20,55,88,21",
        "Max head:,30 m\nRated flow:,5 L/s\nFlow,Q,l/s,0,5,10\nHead,H,m,30,27.5,20\nEfficiency,η,%,0,60,55",
        "Model X\nQ,m3/h,0,18,36\nH,m,30,27.5,20\nEff,%,0,60,55",
        "Q (l/s);0;5;10\nH (m);30;27,5;20\nη (%);0;60;55",
        "H (m),Q (m3/h),Eff (%)\n20,36,55\n27.5,18,60\n30,0,0",
        "吐出し量 (m3/min),全揚程 (m),ポンプ効率 (%)\n0,30,0\n0.3,27.5,60\n0.6,20,55",
        ",,\n,Flow Q (L/s),Head H (m),Efficiency (%)\n,0,30,0\n,5,27.5,60\n,10,20,55",
        "Pump performance,,\nFlow (Q),Head (H),Efficiency (η)\nL/s,m,%\n0,30,0\n5,27.5,60\n10,20,55",
    ],
)
def test_a_table_as_makers_publish_it(read, text):
    curve = read(text)
    assert (*curve.flow, *curve.head, *curve.efficiency) == approx([0, 0.005, 0.01, 30, 27.5, 20, 0, 0.6, 0.55])
    assert curve.power is None


def test_longer_headings_for_power_and_npsh(read):
    curve = read("Q (L/s),H (m),Shaft power P2 (kW),NPSH available (m),Pump NPSH value (m)\n5,27,2,9,2\n10,20,3,8,3")
    assert (curve.power, curve.npshr) == ((2000, 3000), (2, 3))


def test_us_headings_and_thousands(read):
    curve = read('GPM,Head (ft),BHP,NPSHr (ft)\n0,200,30,\n750,180,48,10\n"1,500",120,62,20')
    assert curve.flow[-1] == approx(1500 * 6.30902e-5, rel=1e-6)
    assert (curve.head[0], curve.power[0], curve.npshr[0]) == approx((60.96, 30 * 745.69987, 3.048))


@pytest.mark.parametrize(
    "top",
    [
        "Made-up 65-200, 2900 rpm, 50 Hz, impeller 209 mm, 2 stages",
        "Speed:,2900,rpm\nFrequency,50 Hz\nImpeller diameter (mm),209\nStages,2",
        "# speed: 2900 rpm\n# frequency = 50 Hz\n# impeller: 209 mm\n# stages: 2",
        "n = 2.900 1/min,f = 50 Hz,Ø209 mm,stages = 2",
    ],
)
def test_what_it_was_measured_at(read, top):
    curve = read(f"{top}\nQ (L/s),H (m)\n0,30\n5,27\n10,20")
    assert (60 * curve.speed, curve.frequency, curve.impeller, curve.stages) == approx((2900, 50, 0.209, 2))


def test_a_digitised_chart_has_flows_for_each_line(read):
    curve = read("Q (L/s),H (m),Q (L/s),Eff (%)\n0,30,3,50\n5,27,7,65\n10,20,,")
    assert (*curve.flow, *curve.efficiency_flow, *curve.efficiency) == approx((0, 0.005, 0.01, 0.003, 0.007, 0.5, 0.65))


def test_a_column_with_blanks_has_flows_of_its_own(read):
    curve = read("Q (L/s),H (m),P2 (kW),NPSH (m)\n0,30,1.5,-\n5,27,,2\n8,,,2.5\n10,20,3,3")
    assert curve.flow == approx((0, 0.005, 0.01))
    assert (*curve.power_flow, *curve.power) == approx((0, 0.01, 1500, 3000))
    assert (*curve.npshr_flow, *curve.npshr) == approx((0.005, 0.008, 0.01, 2, 2.5, 3))


@pytest.mark.parametrize(
    ("rows", "line", "words"),
    [
        ("0,30,0,1\n8,27,60,3.5\n5,20,55,1.8", 5, "point 3 is not above point 2"),
        ("0,30,0,1\n5,27,160,2.2\n10,20,55,3.6", 4, "efficiency at point 2, '160 %': must be at most 100 %"),
        ("0,30,0,1\n5,27,60,2.2\n10,20,55,2.5", 5, "efficiency at point 3 is 55 %, but its power gives 78 %"),
        ("0,30,,1\n5,27,,1.2\n10,20,,3.6", 4, "power at point 2 is less than the water power"),
        ("0,30,0,\n5,27,0,\n10,20,55,", 4, "point 2 has flow and head"),
        ("0,30,,\n5,27,,\n10,29,,", 5, "at point 3 it does not"),
        ("0,30,,\n5,-27,,\n10,20,,", 4, "head at point 2"),
        ("0,30,,\n5,2O,,\n10,20,,", 4, "head at point 2"),
        ("0,30,,\n,27,,\n10,20,,", 4, "point 2 has no flow"),
        ("about 0,30,,\n5,27,,\n10,20,,", 3, "flow at point 1"),
        ("0,30,,\n5,27,,\nrun out,20,,", 5, "flow at point 3"),
        ("#DIV/0!,30,,\n5,27,,\n10,20,,", 3, "flow at point 1"),
        ("0,30,0,1\n5,27,5,60,2,2", 4, "more figures than headings"),
        ("", 2, "no points"),
    ],
)
def test_an_impossible_table_is_refused_at_its_line(read, rows, line, words):
    with pytest.raises(netpump.InputError) as refused:
        read(f"A title\nQ (L/s),H (m),Eff (%),P2 (kW)\n{rows}")
    assert f"pump.csv:{line}: " in str(refused.value) and words in str(refused.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Q,H\n0,30\n5,20", "'Q': it needs a unit"),
        ("Q (m),H (m)\n0,30\n5,20", "'m' is not a unit of flow"),
        ("a,b\n1,2", "has no flow and head"),
        ("Q (L/s),H (m),H (m)\n0,30,25\n5,20,15", "more than one head column"),
        ("Q (L/s),H (m),H (ft)\n0,30,25\n5,20,15", "more than one head column"),
        ("Q (L/s),H (m),speed (rpm)\n0,30,2900\n5,20,1450", "its speed changes"),
    ],
)
def test_a_table_that_is_in_doubt_is_refused(read, text, words):
    with pytest.raises(netpump.InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("efficiency: 0 60 %", "efficiency has 2 points, but flow has 3, so point 3 has no efficiency"),
        ("efficiency: 0 60 101 %", "point 3 must be at most 100 %"),
        ("efficiency: 0 0.6 0.7 %", "write 65 %, not 0.65 %"),
        ("npshr_flow: 1 2 L/s", "npshr_flow needs a column of npshr"),
        ("power: 1 2.2 3.6 kW\n                  liquid: pumped", "give its efficiency"),
        ("fit: constant-power", "takes one point"),
    ],
)
def test_a_curve_in_a_network_is_refused_at_the_line_of_its_column(network, column, words):
    with pytest.raises(netpump.InputError) as refused:
        network(f"""
            tanks: {{a: 0 m, b: 10 m}}
            pumps:
              P1:
                from: a
                to: b
                curve:
                  flow: 0 5 10 L/s
                  head: 30 27 20 m
                  {column}
            """)
    assert ".yaml:9: pump 'P1': curve: " in str(refused.value) and words in str(refused.value)
