"""Word documents: what they hold, the firm's template, and what becomes of them from run to run."""

import io
import re
import zipfile

import docx
import lxml.html
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.shared import Mm, Pt
from estates import Estate
from PIL import Image

from reliab_flows import pipeline
from reliab_flows.request import Request
from reliab_flows.runners import Runner
from reliab_tasks import InputError
from reliab_tasks.report.names import document_paths

ALL_TABLES = "{" + ", ".join(f"{n}: {n}.csv" for n in ("structures", "elements", "surveys", "defects")) + "}"


@pytest.fixture(scope="module")
def demo(tmp_path_factory, demo_run):
    folder = tmp_path_factory.mktemp("documents")
    for lang in ("en", "ru"):
        again = Request.of(demo_run.config, folder / lang, demo_run.db, pages="6", lang=lang, docx=True)
        pipeline.render_again(again, None, Runner())
    return folder


def document_of(estate, structure_id="002"):
    return docx.Document(estate.out / f"documents/{structure_id}.docx")


def document_under(estate, settings):
    """The stored run, rendered again with these settings."""
    estate.write("portfolio.yaml", f"{settings}\n{estate.config.read_text()}")
    pipeline.render_again(Request.of(estate.config, estate.out, pages="1", docx=True), None, Runner())
    return document_of(estate)


def text_of(part):
    """Without white space, which the two forms lay out differently."""
    return "".join("".join(text.text or "" for text in part.iter("{*}t")).split())


def fields_of(part):
    return [field.split()[0] for field in part.xpath(".//w:fldSimple/@w:instr")]


def png(colour="red"):
    picture = io.BytesIO()
    Image.new("RGB", (40, 30), colour).save(picture, "PNG")
    return picture.getvalue()


@pytest.mark.xdist_group("browser")
@pytest.mark.parametrize("lang", ["en", "ru"])
def test_a_document_says_all_that_its_page_says(demo, lang):
    pages = list((demo / lang / "structures").iterdir())
    assert len(pages) == len(list((demo / lang / "documents").iterdir())) == 6
    for path in pages:
        page = lxml.html.parse(path).getroot().body
        body = docx.Document(demo / lang / f"documents/{path.stem}.docx").element.body
        assert len(body.findall(".//{*}drawing")) == len(page.xpath(".//svg | .//img"))
        assert len(body.findall(".//{*}oMath")) == len(page.xpath(".//math"))
        for unread in page.xpath(".//svg | .//script | .//*[@class='screen' or @aria-hidden or @fence or .='¯']"):
            unread.drop_tree()
        written = text_of(body)
        assert [text for text in page.itertext() if "".join(text.split()) not in written] == []


@pytest.mark.xdist_group("browser")
def test_it_has_real_headings_captions_and_page_numbers(demo):
    document = docx.Document(min((demo / "en/documents").iterdir()))
    headings = [own.text for own in document.paragraphs if own.style.name == "Heading 1"]
    assert headings[:3] == ["Verdict", "Safety factor and reliability", "Entropic factors"]
    assert headings[headings.index("Engineer’s conclusion") + 1].startswith("Annex 1. ")
    captions = [own._p for own in document.paragraphs if own.style.name == "Caption"]
    for kind in ("Table", "Figure"):
        numbers = [int(found[1]) for own in captions if (found := re.match(rf"{kind}(\d+)", text_of(own)))]
        assert numbers == list(range(1, len(numbers) + 1)) != []
    assert all(fields_of(own) == ["SEQ"] for own in captions)
    assert fields_of(document.sections[0].footer._element) == ["PAGE", "NUMPAGES"]
    assert any(
        [cell.text.strip() for cell in table.rows[0].cells][2:] == ["Signature", "Date"] for table in document.tables
    )


def test_a_defect_has_its_photograph_and_its_words_as_typed(tmp_path):
    words = "Crack <w:p> & \x0b {PAGE} ]]>"
    defects = f"structure_id,date,description,severity,photo\n002,2025-03-04,{words},serious,crack.png\n"
    estate = Estate.at(tmp_path, inputs=ALL_TABLES, defects=defects)
    estate.write("crack.png", png())
    estate.run(docx=True)
    document = document_of(estate)
    assert "Crack<w:p>&{PAGE}]]>" in text_of(document.element.body)
    (photograph,) = (part for part in document.part.package.image_parts if part.content_type == "image/jpeg")
    assert Image.open(io.BytesIO(photograph.blob)).size == (40, 30)


@pytest.mark.parametrize("logo", ["logo.png", "logo.svg"])
def test_our_own_letterhead_has_the_organisation_and_its_logo(assessed, logo):
    assessed.write("logo.png", png())
    assessed.write("logo.svg", "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 4 3'><circle r='2'/></svg>")
    document = document_under(assessed, f"report: {{organisation: Housing office, logo: {logo}}}")
    header = document.sections[0].header._element
    assert (text_of(header), len(header.findall(".//{*}drawing"))) == ("Housingoffice", 1)


def firms_template(is_dotx):
    """As a Russian Word saves one: few styles, with ids that are not their names, and no lists."""
    template = docx.Document()
    for style in list(template.styles):
        if style.name not in ("Normal", "Heading 1", "Header", "Footer"):
            style.delete()
    template.styles["Heading 1"].font.size = Pt(31)
    template.styles["Heading 1"].element.styleId = "1"
    template.styles.add_style("Our cover", WD_STYLE_TYPE.PARAGRAPH).element.styleId = "Caption"
    template.sections[0].left_margin = Mm(40)
    template.sections[0].header.paragraphs[0].text = "Survey bureau"
    template.add_paragraph("Cover sheet", "Our cover")
    template.part.drop_rel(next(key for key, own in template.part.rels.items() if own.reltype.endswith("numbering")))
    saved = io.BytesIO()
    template.save(saved)
    if not is_dotx:
        return saved.getvalue()
    copy = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"document.main+xml", b"template.main+xml"))
    return copy.getvalue()


@pytest.mark.parametrize("name", ["firm.docx", "firm.dotx"])
def test_the_firms_template_gives_the_styles_and_the_letterhead(assessed, name):
    assessed.write(name, firms_template(name.endswith("dotx")))
    document = document_under(assessed, f"report: {{word_template: {name}, organisation: Not this}}")
    (section,) = document.sections
    assert (text_of(section.header._element), section.left_margin.mm) == ("Surveybureau", pytest.approx(40, abs=0.1))
    assert fields_of(section.footer._element) == ["PAGE", "NUMPAGES"]
    assert [own.text for own in document.paragraphs if own.style.name == "Our cover"] == ["Cover sheet"]
    assert document.paragraphs[0].text == "Cover sheet"
    assert next(own for own in document.paragraphs if own.text == "Verdict").style.font.size == Pt(31)
    used = document.element.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= set(document.styles.element.xpath("w:style/@w:styleId"))


@pytest.mark.parametrize(("content", "cause"), [(None, "no such file"), (b"\xd0\xcf\x11\xe0", "Save it as .docx")])
def test_a_template_that_cannot_be_used_is_refused_before_the_run(tmp_path, content, cause):
    estate = Estate.at(tmp_path, "report: {word_template: firm.doc}")
    if content:
        estate.write("firm.doc", content)
    with pytest.raises(InputError, match=f"firm.doc.*{cause}"):
        estate.run(docx=True, makes_store=True)
    assert not estate.db.exists()


def test_no_stale_document_is_left_and_no_edited_one_is_lost(estate):
    folder = estate.out / "documents"
    estate.run(docx=True)
    edited = document_of(estate)
    edited.add_paragraph("Checked on site.")
    edited.save(folder / "002.docx")
    estate.run(docx=True)
    (kept,) = folder.glob("002-edited-*.docx")
    assert docx.Document(kept).paragraphs[-1].text == "Checked on site."
    assert "Checkedonsite" not in text_of(document_of(estate).element)
    estate.run()
    assert list(folder.iterdir()) == [kept]
    assert "documents/" not in estate.page("002")


def test_a_documents_name_is_readable_safe_and_its_own():
    paths = document_paths(["001", "Ж-1", "Дом 1", "дом 1", "Дом/1", "../a", "CON", "?", "!"])
    assert paths[:2] == ["documents/001.docx", "documents/Ж-1.docx"]
    assert len({path.lower() for path in paths}) == len(paths)
    assert all(re.fullmatch(r"documents/(?!CON\.)[\w~-]+\.docx", path) for path in paths)
