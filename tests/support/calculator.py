"""Works a printed line as a reader with a calculator would: from a page's MathML, or a document's equations.

It shares no code with the product, and knows nothing of the formulas but what is printed.
"""

import math
import re
from dataclasses import dataclass

import docx
import lxml.html
from lxml import etree
from scipy import special

KEYS = {
    "ln": math.log, "lg": math.log10, "exp": math.exp, "sin": math.sin, "cos": math.cos, "tan": math.tan,
    "arctan": math.atan, "erfc": math.erfc, "erfcinv": special.erfcinv, "min": min, "max": max, "sqrt": math.sqrt,
    "abs": abs, "pi": math.pi,
}  # fmt: skip
SIGNS = {"·": "*", "−": "-", ";": ",", "≤": "<=", "≥": ">=", "=": "==", "≠": "!=", "π": "pi", "erfc⁻¹": "erfcinv"}
WORDS = {"if": " if ", "при": " if ", "else": " else ", "иначе": " else "}
POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
NUMBER = re.compile(r"\(?−?\d[\d.,]*(·10)?[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]*\)?")


@dataclass
class Step:
    symbol: str
    worked: float
    printed: str

    @property
    def value(self):
        return number(self.printed)

    @property
    def holds(self):
        """Whether the worked result rounds to the printed one. A whole number has four digits or more."""
        mantissa = self.printed.split("·")[0].lstrip("−")
        decimals = len(re.split("[.,]", mantissa + ".")[1])
        half_step = 0.5 * 10**-decimals * (abs(self.value / number(mantissa)) if self.value else 1)
        if self.symbol not in ("ξ", "γ", "U"):
            half_step = 5e-4 * abs(self.value) if decimals == 0 else min(half_step, 5e-4 * abs(self.value))
        return abs(self.worked - self.value) <= half_step * (1 + 1e-6) + 1e-12


def number(text):
    plain = text.strip("()").replace("−", "-").replace(",", ".").replace("\u00a0", "")
    plain = re.sub("^(-?)10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", r"\g<1>1·10", plain)
    return float(plain.replace("·10", "e").translate(POWERS))


def keyed(text):
    """What a reader keys in for a number, a sign or a word. A unit is passed over."""
    if (word := text.strip(",\u00a0 ")) in WORDS:
        return WORDS[word]
    if text.startswith("\u00a0"):
        return ""
    return f"({number(text)!r})" if NUMBER.fullmatch(text) else SIGNS.get(text.strip(), text)


def bracketed(opening, inside):
    return f"abs({inside})" if opening == "|" else f"({inside})"


def from_mathml(node, symbols=None):
    """With `symbols`, each stands for its value there."""
    if symbols is not None and node.tag in ("mi", "msub", "mover") and node.text != "π":
        return f"({symbols[node.text_content()]!r})"
    parts = [from_mathml(child, symbols) for child in node]
    if node.tag == "mfrac":
        return f"(({parts[0]})/({parts[1]}))"
    if node.tag == "msup":
        return f"(({parts[0]})**({parts[1]}))"
    if node.tag == "msqrt":
        return f"sqrt({''.join(parts)})"
    if parts and node[0].get("fence"):
        return bracketed(node[0].text, "".join(parts[1:-1]))
    return "".join(parts) if parts else keyed(node.text)


def from_omml(node):
    tag = etree.QName(node).localname
    if tag.endswith("Pr"):
        return ""
    if tag == "r":
        return keyed(node.find("{*}t").text)
    parts = [from_omml(child) for child in node if not child.tag.endswith("Pr")]
    if tag == "f":
        return f"(({parts[0]})/({parts[1]}))"
    if tag == "sSup":
        return f"(({parts[0]})**({parts[1]}))"
    if tag == "rad":
        return f"sqrt({parts[-1]})"
    if tag == "d":
        return bracketed(*node.find("{*}dPr/{*}begChr").values(), parts[0])
    return "".join(parts)


def calculated(keys):
    return float(eval(keys, {"__builtins__": {}}, KEYS))


def steps_of_page(page):
    """Each line, worked from its numbers."""
    steps = []
    for line in lxml.html.fromstring(page).xpath("//p[@class='step'][span]"):
        numbers = line.find("span")
        keys = keyed(numbers.text or "") + "".join(from_mathml(term) + keyed(term.tail or "") for term in numbers)
        steps.append(Step(line.find("math").text_content(), calculated(keys), _figure(line.find("b").text)))
    return steps


def steps_from_the_table(page):
    """Each line at the means but S, worked from its symbols: by the table of values, and the results before it."""
    steps = []
    for table in lxml.html.fromstring(page).xpath("//*[@aria-label='Values in the formulas']"):
        symbols = {row[0].text_content(): number(row[2].text) for row in table.xpath(".//tbody/tr")}
        symbols |= {f"{name[0]}¯{name[1:]}": value for name, value in symbols.items()}
        for line in table.itersiblings("p", "h3"):
            if line.tag == "h3":
                break
            if line.find("span") is None:
                continue
            symbol, *terms = line.findall("math")
            printed = _figure(line.find("b").text)
            if symbol.text_content() != "S":
                keys = "".join(from_mathml(term, symbols) + keyed(term.tail) for term in terms).removesuffix("==")
                steps.append(Step(symbol.text_content(), calculated(keys), printed))
            symbols[symbol.text_content()] = number(printed)
    return steps


def steps_of_document(path):
    """Each line, worked from its numbers, which stand between its last two signs of equality."""
    steps = []
    for paragraph in docx.Document(path).paragraphs:
        if paragraph.style.name != "Report Formula" or paragraph._p.find("{*}oMath") is None:
            continue
        sides = [[]]
        for part in paragraph._p.iterchildren("{*}r", "{*}oMath"):
            if part.tag.endswith("}r") and part.text.strip() == "=":
                sides.append([])
            else:
                sides[-1].append(part)
        if len(sides) == 4:
            keys = "".join(from_omml(part) if part.tag.endswith("oMath") else keyed(part.text) for part in sides[2])
            symbol = "".join(text.text for text in sides[0][-1].iter("{*}t"))
            steps.append(Step(symbol, calculated(keys), _figure(sides[3][0].text.strip())))
    return steps


def _figure(result):
    return re.match(r"\S+(\u00a0\d{3}\b[\d,]*)*", result)[0]
