"""The rows of a page's long tables. They are most of a portfolio's cells, so they bypass the template engine."""

from functools import cache, lru_cache, partial
from math import isfinite
from typing import Any

from markupsafe import Markup, escape

from .language import LONGEST_YEARS, Language
from .naming import factor_label, type_name, variable_label, variable_name
from .site_words import site_words
from .terms import TERMS


class ElementRows:
    """Figures need no escaping, which is slow. Users' text goes through `_text`."""

    def __init__(self, words: Language, types: dict[str, Any]) -> None:
        _ = words.text
        self._words = words
        self._types = types
        self._text = lru_cache(4096)(lambda text: str(escape(text)))
        self._term = lru_cache(256)(lambda code: self._text(_(TERMS.get(code, code or ""))))
        self._load, self._wear, self._first_order = _("load"), _("wear"), _("resource to first order, years")
        self._screening = _("screening")
        self._whole_percent = lru_cache(1024)(lambda whole: words.percent(whole / 100))
        self._hundredths = lru_cache(4096)(lambda whole: words.number(whole / 100))
        self._yes, self._no = _("yes"), _("no")
        self._units = {kind: self._text(f" {words.unit(about['unit'])}".rstrip()) for kind, about in types.items()}
        self.type_name = cache(partial(type_name, words, types=types))
        self.factor_label = cache(self._factor_label)
        self._variable = cache(self._labelled)

    def _labelled(self, kind: str, name: str) -> str:
        """A variable's label, with its name where that is a symbol."""
        about = self._types[kind]["variables"][name]
        label = variable_label(self._words, name, about)
        is_symbol = label != name and not variable_name(self._words, name, about).startswith("«")
        return self._text(label) + (
            f" <small>{self._text(variable_name(self._words, name, about))}</small>" * is_symbol
        )

    def _factor_label(self, kind: str, factor: str) -> str:
        """In words."""
        return factor_label(self._words, factor, self._types[kind])

    def _percent(self, value: float | None) -> str:
        return self._whole_percent(round(100 * value)) if value and isfinite(value) else self._words.percent(value)

    def _number(self, value: float | None) -> str:
        return self._hundredths(round(100 * value)) if value and isfinite(value) else self._words.number(value)

    def results(self, elements: list[Any], with_targets: bool, with_code: bool) -> Markup:
        number, words, rows = self._number, self._words, []
        for e in elements:
            survey = words.date(e.survey_date) if e.basis == "surveyed" else self._term(e.basis)
            survey += "" if e.status == "ok" else f" <b>{self._term(e.status)}</b>"
            survey += f" <small>{self._screening}</small>" if e.screening else ""
            found = (None, None, None) if e.basis == "design" else (e.xi, e.gamma, e.beta)
            figures = "<td>".join([number(value) for value in (e.xi_design, e.gamma_design, e.beta_design, *found)])
            is_low = e.beta_projected is not None and e.beta_projected < e.beta_target
            beta = words.beta(e.beta_projected, e.beta_target)
            now = f'<td class="low">▼ {beta}' if is_low else f"<td><b>{beta}</b>"
            rows.append(
                f"<tr><th>{self._text(e.element_id)} <small>{self._text(self.type_name(e.type))}</small>"
                f'<td class="l n">{survey}<td>{figures}{now}{f"<td>{number(e.beta_target)}" if with_targets else ""}'
                f'<td>{self._percent(e.extra_load)}<td class="n">{self._text(words.years(e.years_to_target))}'
                f"<td>{self._resource(e)}{' *' if is_low and e.residual_years != 0 else ''}"
                f"{self._utilizations(e) if with_code else ''}"
            )
        return Markup("\n".join(rows))

    def _utilizations(self, e: Any) -> str:
        shown = self._words.utilization
        is_over = (e.code_utilization or 0) > 1
        now = f'<td class="low">▲ {shown(e.code_utilization)}' if is_over else f"<td><b>{shown(e.code_utilization)}</b>"
        return f"<td>{shown(e.code_utilization_design)}{now}"

    def _resource(self, e: Any) -> str:
        is_ok, low, high = e.residual_status == "ok", e.residual_low, e.residual_high
        years: str = self._text(self._words.years(e.residual_years)) if is_ok else self._term(e.residual_status)
        if low is None or low > LONGEST_YEARS or e.residual_years == 0:
            return years
        interval = f"≥ {int(low)}" if high is None or high > LONGEST_YEARS else f"{int(low)}–{int(high)}"
        return f'{years} <small class="n">({interval})</small>'

    def factors(self, kind: str, drivers: list[tuple[float | None, Any]], priced: bool) -> Markup:
        words = self._words
        rows = [
            f'<tr><td class="l">{self._text(self.factor_label(kind, f.factor))}'
            f'<td class="l">{self._term(f.kind)}<td><b>{self._percent(f.share_at_failure)}</b>'
            f"<td>{self._number(f.alpha)}<td>{self._percent(f.share)}<td>{words.figure(f.partial_std)}"
            f"<td>{self._percent(f.strength_loss)}{f'<td>{words.number(f.money_loss, 0)}' if priced else ''}"
            for _, f in drivers
        ]
        return Markup("\n".join(rows))

    def plan(self, steps: list[Any], elements: dict[int, Any], budget: float | None) -> Markup:
        words, rows = self._words, []
        for p in steps:
            if not p.inspection_order:
                e = elements[p.element]
                cost = f"<td>{words.number(p.cost, 0)}<td>{self._yes if p.funded else self._no}" if budget else ""
                rows.append(
                    f'<tr><th>{self._text(e.element_id)}<td class="l">{self._variable(e.type, p.variable)}'
                    f"<td>{p.readings}<td>{self._number(p.beta_gain)}"
                    f"<td>{self._percent(p.chance_below_target)}{cost}"
                )
        return Markup("\n".join(rows))

    def site_limits(self, limits: list[Any], elements: dict[int, Any]) -> Markup:
        """The values of each wearing variable at which the target and the code's limit are reached."""
        rows = []
        for own in limits:
            e = elements[own.element]
            if variable := self._types[e.type]["variables"].get(own.variable):
                said = site_words(self._words, variable["unit"], own.at_target, own.at_code_limit, own.higher_harms)
                rows.append(
                    f'<tr><th>{self._text(e.element_id)}<td class="l">{self._variable(e.type, own.variable)}'
                    f"<td>{self._words.figure(own.median)}"
                    f'<td class="l">{self._text(said)}'
                )
        return Markup("\n".join(rows))

    def working(self, elements: list[Any], inputs: dict[int, str]) -> Markup:
        return Markup("\n".join([f"<tbody>{self._head(e)}\n{inputs.get(e.element, '')}</tbody>" for e in elements]))

    def _head(self, e: Any) -> str:
        words, figure = self._words, self._words.figure
        method = self._term(e.status if e.beta is None else f"method:{e.method}")
        method += "" if e.pf_high is None else f": {words.probability(e.pf_low)} … {words.probability(e.pf_high)}"
        more = "" if e.load_factor == 1 else f"; {self._load} × {words.exact(e.load_factor)}"
        more += f"; {self._wear}: {self._term(e.deterioration)}" if e.deterioration else ""
        if e.residual_std is not None and e.residual_mean <= LONGEST_YEARS:
            more += self._text(f"; {self._first_order}: {words.years(e.residual_mean)} ± {words.years(e.residual_std)}")
        return (
            f'<tr class="head"><th colspan="9"><b>{self._text(e.element_id)}</b> {self._text(self.type_name(e.type))}: '
            f"R = {figure(e.resistance)}; Q = {figure(e.load)}; S = {figure(e.margin_std)}{self._units[e.type]}; "
            f"k₀ = {self._number(e.k0)}; k = {self._number(e.k)}; Pf = {words.probability(e.pf)} ({method}){more}"
        )
