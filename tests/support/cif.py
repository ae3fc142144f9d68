"""Small CIF files. Stations are given as (TIPLOC, CRS code, minutes to change)."""

from .timetables import write

STATIONS = [
    ("ALPHA", "ALP", 5),
    ("BRAVO", "BRV", 7),
    ("BRAVOLL", "BRV", 7),
    ("CHARLIE", "CHR", 5),
    ("DELTA", "DLT", 5),
]


def schedule(
    uid, *calls, kind="P", dates="300101301231", days="1111111", operator="NT", status=" POO"
):
    """A call is "TIPLOC working-arrival working-departure public-arrival public-departure activity",
    or just "TIPLOC time" where all four are the same and it stops for passengers."""
    rows = [f"BSN{uid:6}{dates}{days}{status}".ljust(79) + kind, f"BX         {operator}"]
    for n, call in enumerate(calls):
        place, *fields = call.split()
        arrives, departs, public_arrives, public_departs, *activity = (
            fields if len(fields) > 1 else fields * 4
        )
        if n == 0:
            rows.append(f"LO{place:8}{departs} {public_departs}{'':10}{''.join(activity) or 'TB'}")
        elif n == len(calls) - 1:
            rows.append(f"LT{place:8}{arrives} {public_arrives}{'':6}{''.join(activity) or 'TF'}")
        elif arrives == "pass":
            rows.append(f"LI{place:8}{'':10}{departs} 00000000")
        else:
            rows.append(
                f"LI{place:8}{arrives} {departs} {'':5}{public_arrives}{public_departs}{'':9}{''.join(activity) or 'T'}"
            )
    return "\n".join(rows if calls else rows[:1])


def association(
    main, other, category, place, *, day="S", kind="P", dates="300101301231", days="1111111"
):
    return f"AAN{main:6}{other:6}{dates}{days}{category:2}{day}{place:7}  TP".ljust(79) + kind


def cif(*records, folder="rail", update="F", trailer="ZZ", **others):
    header = "HDTPS.USAMPLE.PD3001010101300000DFSAMPL".ljust(46) + update
    write(
        f"{folder}/sample.mca",
        "\r\n".join([header, "TIJUNCTN 00000000ASAMPLE JUNCTION", *records, trailer]) + "\r\n",
    )
    rows = [
        f"A    {tiploc[:5] + ' TOWN':30}{9 if tiploc.endswith('LL') else 1}{tiploc:7}{crs}   {crs}14300 {64000 + 100 * 'ABCD'.index(crs[0])}{change:2}"
        for tiploc, crs, change in STATIONS
    ]
    write(
        f"{folder}/sample.msn",
        "\n".join(["A" + " " * 29 + "FILE-SPEC=05 1.00", *rows, "End of File"]),
    )
    for suffix, content in others.items():
        write(f"{folder}/sample.{suffix}", content + "\n")
    return folder
