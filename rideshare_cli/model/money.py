"""Amounts at their currency's own precision."""

# ISO 4217's currencies that do not have two decimal places.
_DECIMALS = {
    code: decimals
    for decimals, codes in {
        0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF ¥ 円 YEN ₩",
        3: "BHD IQD JOD KWD LYD OMR TND",
        4: "CLF UYW",
    }.items()
    for code in codes.split()
}


def decimals_of(currency: str) -> int:
    return _DECIMALS.get(currency.upper(), 2)


def rounded(amount: float, decimals: int) -> float:
    """With no decimals it is an int, so that it is written as one."""
    return round(amount, decimals) if decimals else round(amount)


def is_saving(cost: float | None, alone: float | None) -> bool:
    """Under 1% does not count, and nor does an unknown price."""
    return bool(alone and cost is not None and 1 - cost / alone >= 0.01 - 1e-9)
