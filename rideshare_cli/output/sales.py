"""A fleet's prices and answers in words, for its quotes and for its confirmed plan."""

from collections import Counter
from collections.abc import Collection, Iterator

from ..model.documents.fleet_reports import FleetReport
from ..model.documents.sale_reports import ReplyReport, TermsReport
from ..model.money import decimals_of
from . import words
from .sections import Section, Table
from .workbook import Sheet, Shown, Value

_ANSWERS = {
    "confirmed": "confirmed",
    "declined": "declined",
    "turned_down": "turned down",
    "no_reply": "with no reply",
    "unclear": "unclear",
    "late": "too late",
    "no_offer": "with no offer",
}


def amount(terms: TermsReport, value: float) -> str:
    return words.amount(value, terms["currency"])


def amount_cell(terms: TermsReport, value: float | None) -> Shown:
    return Shown(value, f"#,##0.{'0' * decimals_of(terms['currency'])}".rstrip("."))


def rate_text(terms: TermsReport, rate: float) -> str:
    """A rate may be finer than the coins."""
    decimals = decimals_of(terms["currency"])
    places = max(decimals, len(f"{rate:.{decimals + 3}f}".rstrip("0").partition(".")[2]))
    return f"{rate:,.{places}f} {terms['currency']}".rstrip()


def sale_lines(plan: FleetReport) -> list[str]:
    """None, like the rest here, for a plan with no prices."""
    if not (sale := plan.get("sale")):
        return []
    terms, summary = sale["terms"], plan["summary"]
    answers = Counter(each["answer"] for each in plan["requests"])
    told = [f"{answers[answer]:,} {word}" for answer, word in _ANSWERS.items() if answers[answer]]
    return [
        f"Fares {amount(terms, summary['revenue'])}, costs {amount(terms, summary['cost'])}, "
        f"profit {amount(terms, summary['profit'])} "
        f"(expected {amount(terms, sale['expected_profit'])}).",
        f"Answers: {words.listing(told)}.",
    ]


def reply_lines(plan: FleetReport) -> list[str]:
    return [_reply_line(reply) for reply in _odd_replies(plan)]


def sale_sections(plan: FleetReport) -> list[Section]:
    if not (lines := sale_lines(plan)):
        return []
    rows = [
        (str(reply["row"]), reply["id"], reply["said"], reply["note"])
        for reply in _odd_replies(plan)
    ]
    table = Table(("Row of the replies", "Who", "Said", "What came of it"), rows)
    return [Section(title="Fares and answers", lines=lines, table=table)]


def sale_figures(plan: FleetReport) -> dict[str, Value]:
    """For a workbook's summary."""
    if not (sale := plan.get("sale")):
        return {}
    terms, summary = sale["terms"], plan["summary"]
    return {
        "Rate a km": terms["rate"],
        "Fares": amount_cell(terms, summary["revenue"]),
        "Costs": amount_cell(terms, summary["cost"]),
        "Profit": amount_cell(terms, summary["profit"]),
        "Currency": terms["currency"],
    }


def sale_sheets(plan: FleetReport) -> list[Sheet]:
    if not (sale := plan.get("sale")):
        return []
    headings = ("Row", "Who", "Said", "Received", "Outcome", "Note")
    rows = [
        (r["row"], r["id"], r["said"], r["received"], r["outcome"].replace("_", " "), r.get("note"))
        for r in sale["replies"]
    ]
    cells: list[dict[str, Value]] = [dict(zip(headings, row, strict=True)) for row in rows]
    return [Sheet("Replies", headings, cells, optional=("Received", "Note"))]


def sale_doubts(plan: FleetReport, *, promised: Collection[str], is_first: bool) -> Iterator[str]:
    """What the operator must chase, though they may never read the plan."""
    declined = [each["id"] for each in plan["requests"] if each["answer"] == "declined"]
    if owed := [who for who in declined if plan["settings"]["binding"] or who in promised]:
        yield f"Not everyone who is owed a seat fits. Find another way for {words.some_of(owed)}."
    replies, deadline = plan["sale"]["replies"], plan["sale"]["terms"]["reply_by"]
    if is_first and deadline and replies and not any(reply["received"] for reply in replies):
        yield f"No reply has a time, so all count as in by {deadline}. Add the column received."
    if not replies:
        yield "The table has no replies, so every offer has lapsed. Write yes or no beside each id."
    for reply in _odd_replies(plan):
        if reply["outcome"] in ("unknown", "unclear", "other_price"):
            yield _reply_line(reply)


def _odd_replies(plan: FleetReport) -> list[ReplyReport]:
    return [reply for reply in plan["sale"]["replies"] if "note" in reply] if "sale" in plan else []


def _reply_line(reply: ReplyReport) -> str:
    return f"Reply on row {reply['row']}, {reply['id']!r} said {reply['said']!r}: {reply['note']}"
