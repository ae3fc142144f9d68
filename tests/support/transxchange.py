"""Small TransXChange and NaPTAN files."""

import re

from .timetables import write


def tags(written):
    """Shorthand for XML: "A(B C=1)" is <A><B/><C>1</C></A>."""
    xml, opened = [], []
    for name, mark, value in re.findall(r"(\w+|\))(\(|=)?((?<==)[^\s)]*)?", written):
        if name == ")":
            xml.append(f"</{opened.pop()}>")
        elif mark == "(":
            xml.append(f"<{name}>")
            opened.append(name)
        else:
            xml.append(f"<{name}>{value}</{name}>")
    assert not opened
    return "".join(xml)


def link(name, run="PT10M", leaving="", reaching=""):
    """`name` is its two stops, such as "AB"."""
    body = f"From(StopPointRef={name[0]} {leaving}) To(StopPointRef={name[1]} {reaching}) RunTime={run}"
    return f'<JourneyPatternTimingLink id="{name}">{tags(body)}</JourneyPatternTimingLink>'


def journey(departs="09:00:00", more="", code="J1", uses="JourneyPatternRef=P"):
    return tags(
        f"VehicleJourney(VehicleJourneyCode={code} ServiceRef=S LineRef=L {uses} DepartureTime={departs} {more})"
    )


def transxchange(
    name="service.xml",
    *,
    sections=None,
    journeys=None,
    profile="RegularDayType(DaysOfWeek(MondayToSunday))",
    period="StartDate=2020-01-01",
    pattern="",
    service="ServiceCode=S",
    line="1",
    operator="O",
    before="",
    revision=0,
    prefix="",
):
    sections = sections or {"X": [link("AB"), link("BC")]}
    refs = " ".join(f"JourneyPatternSectionRefs={key}" for key in sections)
    written = "".join(
        f'<JourneyPatternSection id="{key}">{"".join(links)}</JourneyPatternSection>'
        for key, links in sorted(sections.items())
    )
    xml = f"""<?xml version="1.0" encoding="UTF-8"?>
<TransXChange xmlns="http://www.transxchange.org.uk/" RevisionNumber="{revision}">
{tags(before)}<JourneyPatternSections>{written}</JourneyPatternSections>
<Operators><Operator id="{operator}">{tags("NationalOperatorCode=SMPL OperatorShortName=Sample")}</Operator></Operators>
<Services><Service>{tags(service)}<Lines><Line id="L"><LineName>{line}</LineName></Line></Lines>
{tags(f"OperatingPeriod({period})" + (f" OperatingProfile({profile})" if profile else ""))}
<StandardService><JourneyPattern id="P">{tags(f"{pattern} {refs}")}</JourneyPattern></StandardService>
</Service></Services>
<VehicleJourneys>{"".join([journey()] if journeys is None else journeys)}</VehicleJourneys>
</TransXChange>"""
    return write(name, xml.replace("<StopPointRef>", f"<StopPointRef>{prefix}"))


def stop_point(code, name, metres_north=0, more=""):
    place = f"Place(Location(Longitude=-1.5 Latitude={53.8 + metres_north / 111_195:.7f}))"
    return f"StopPoint(AtcoCode={code} Descriptor(CommonName={name}) {place} {more})"


def naptan(stops, areas="", name="naptan.xml"):
    body = tags(f"StopPoints({' '.join(stops)}) StopAreas({areas})").replace("~", " ")
    return write(name, f'<NaPTAN xmlns="http://www.naptan.org.uk/">{body}</NaPTAN>')
