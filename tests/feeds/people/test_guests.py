import pytest

from rideshare_cli import InputError
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.people.guests import MOST_GUESTS, read_guests
from rideshare_cli.feeds.people.questions import meanings_of
from tests.support.timetables import write


def sheet(text):
    return read_guests(File.at(write("guests.csv", text)), 3)


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("What is your name?", "name"),
        ("1. Full name *", "name"),
        ("E-mail address", "email"),
        ("Mobile number", "phone"),
        ("Where are you travelling from?", "home"),
        ("Home postcode", "postcode"),
        ("Will you be driving?", "car"),
        ("If driving, how many spare seats do you have?", "seats"),
        ("How many seats do you need?", "passengers"),
        ("How many people (including you)?", "passengers"),
        ("Bringing a +1?", "extra_people"),
        ("Who are you coming with?", "with"),
        ("Do you need a lift?", "needs_lift"),
        ("Would you like to offer a lift?", "offers_lift"),
        ("Any accessibility requirements?", "needs"),
        ("What time do you need to leave?", "leave_after"),
        ("When do you need to be home?", "home_by"),
        ("Are you coming?", "coming"),
        ("maxWalk", "max_walk"),
        ("Anything we should know?", "needs"),
        ("Dietary requirements", None),
        ("Emergency contact phone", None),
        ("Car registration", None),
        ("Start time", None),
    ],
)
def test_a_forms_questions_are_understood(heading, meaning):
    assert meanings_of([heading]) == [meaning]


@pytest.mark.parametrize(
    ("car", "seats", "expected"),
    [
        ("Yes", "", (True, 3)),
        ("Yes", "two", (True, 2)),
        ("Yes", "2-3", (True, 2)),
        ("Yes", "None", (True, 0)),
        ("Yes", "n/a", (True, 0)),
        ("Yes", "2.0E+00", (True, 2)),
        ("Yes, and I can take 1", "", (True, 1)),
        ("Driving, no spare seats", "", (True, 0)),
        ("No, I need a lift", "", (False, 0)),
        ("By train", "n/a", (False, 0)),
        ("Maybe", "2", (False, 0)),
        ("", "4 seats", (True, 4)),
    ],
)
def test_answers_about_cars(car, seats, expected):
    (guest,) = sheet(f'name,home,car,seats\nAnn,York,"{car}",{seats}').guests
    assert (guest.has_car, guest.seats, guest.problem) == (*expected, "")


def test_a_forms_own_empty_columns_give_way_to_its_questions():
    found = sheet(
        "ID,Start time,Completion time,Email,Name,Your name,Address,Postcode\n"
        "1,1/2/30 9:00,1/2/30 9:01,anonymous,,Ann,1 High Street,LS1 1AA"
    )
    (ann,) = found.guests
    assert (ann.id, ann.email, ann.home) == ("Ann", "", "1 High Street, LS1 1AA")
    assert found.columns[0] == {"heading": "ID", "understood_as": None}


def test_a_later_sign_up_replaces_an_earlier_but_namesakes_are_two_people():
    found = sheet(
        "name,home,email,coming\nAnn Lee,York,a@example.org,yes\nBob,Hull,b@example.org,yes\n"
        "ann lee,Leeds,A@example.org,yes\nBob,Selby,c@example.org,yes\nCat,York,,yes\nCat,York,,no"
    )
    assert [(each.id, each.home) for each in found.guests] == [
        ("ann lee", "Leeds"),
        ("Bob", "Hull"),
        ("Bob (2)", "Selby"),
    ]
    assert found.notes[0] == "ann lee signed up twice, on rows 2 and 4. The later row is used."
    assert "taken as two people" in found.notes[2]


def test_companions_may_be_named_loosely():
    found = sheet(
        'name,home,with\nAnn Lee,York,"my partner Bob & Zed"\nBob Ray,York,\nCat,Hull,nobody'
    )
    assert [each.companions for each in found.guests] == [("Bob Ray",), ("Ann Lee",), ()]
    assert found.notes[0].startswith("Ann Lee comes with 'Zed', who is not on the sheet.")


def test_needs_that_are_not_planned_for_are_passed_on():
    found = sheet("name,home,needs\nAnn,York,Uses a wheelchair\nBob,York,Guide dog\nCat,York,None")
    assert [each.step_free for each in found.guests] == [True, False, False]
    assert found.notes == ["Bob has needs that the plan does not allow for: 'Guide dog'."]


def test_a_sheet_past_the_limit_is_refused():
    with pytest.raises(InputError, match="more than 3,000 guests"):
        sheet("name,home\n" + "Ann,York\n" * (MOST_GUESTS + 1))
