"""Printing what a study has found."""

import shutil
import textwrap
from collections.abc import Iterable, Mapping

import click


def print_remarks(remarks: Mapping[str, Iterable[str]]) -> None:
    for heading, sentences in remarks.items():
        click.echo(heading)
        print_sentences(sentences)
        click.echo()


def print_sentences(sentences: Iterable[str], bullet: str = "- ") -> None:
    width = min(shutil.get_terminal_size((100, 24)).columns, 100)
    indent = " " * len(bullet)
    for sentence in sentences:
        click.echo(textwrap.fill(sentence, width, initial_indent=bullet, subsequent_indent=indent))
