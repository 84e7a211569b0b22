"""The values to take to site, in words: for the pages, and for the survey sheet."""

from .language import Language


def site_words(
    words: Language, unit: str | None, at_target: float | None, at_code_limit: float | None, higher_harms: bool | None
) -> str:
    """As "under 8.56 mm it misses its target; under 9.00 mm it fails the code's check." Empty with neither."""
    _ = words.text

    def beyond(value: float) -> str:
        amount = f"{words.figure(value)} {words.unit(unit)}".rstrip()
        return _("over {value}", value=amount) if higher_harms else _("under {value}", value=amount)

    clauses = []
    if at_target is not None:
        clauses.append(_("{mean} it misses its target", mean=beyond(at_target)))
    if at_code_limit is not None:
        clauses.append(_("{mean} it fails the code's check", mean=beyond(at_code_limit)))
    return "; ".join(clauses) + "." if clauses else ""
