"""A draft's questions come out in Russian."""

import re

from reliab_tasks.ingest.drafts.portfolio import write_draft
from reliab_tasks.ingest.drafts.variables import _UNCLEAR
from reliab_tasks.model.materials import materials
from reliab_tasks.model.reading import Reading
from reliab_tasks.report.language import language
from reliab_tasks.report.question_words import sentences_of

RUSSIAN = language("ru")


def test_a_drafts_guesses_keep_no_english_of_ours(tmp_path):
    table = tmp_path / "кирпичные простенки.csv"
    rows = [f"Д-{n},2024-05-20,{9 + n / 4},{4 + n / 5},{1 + n % 5},{n / 40}" for n in range(12)]
    headers = 'Дом,Дата,"Прочность кирпича, МПа","Прочность раствора, МПа",Оценка,"Ширина трещины, мм"'
    table.write_text("\n".join([headers, *rows]), encoding="utf-8")
    write_draft(tmp_path / "estate", [table], None, Reading(), None)
    (config,) = (tmp_path / "estate").glob("*.yaml")
    comments = re.findall(r"# GUESS\. (.*)", config.read_text(encoding="utf-8"))
    said = [sentence for comment in comments for sentence in sentences_of(RUSSIAN, comment)]
    assert "Подходит ли расчётная модель" in " ".join(said)
    assert [sentence for sentence in said if re.search("[a-z]{2}", sentence)] == []


def test_sentences_end_outside_quotes_brackets_and_numbers():
    sentences = ['It holds "No. 1", "12"", "Why? So".', "Mine (see p. 2) is {a: b. c} or 2.5.", "Is it?"]
    assert sentences_of(language("en"), " ".join(sentences)) == sentences
    assert sentences_of(RUSSIAN, " GUESS. ".join(sentences))[1:] == sentences[1:]


def test_a_notice_of_two_sentences_is_recognised():
    notice = 'The encoding is taken to be cp1251, which gives "Дом". If that is misspelt, set reading.encoding.'
    assert " ".join(sentences_of(RUSSIAN, notice)) == RUSSIAN.stored(notice) != notice


def test_every_ambiguous_class_has_its_sentence():
    assert {own.why for material in materials().values() for own in material.ambiguous.values()} == set(_UNCLEAR)
