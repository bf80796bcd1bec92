"""Write to the terminal whatever its encoding, and let no text from a file steer it."""

import codecs
import io
import os
import sys
import unicodedata

import click

_PLAIN_SIGNS = {"−": "-", "–": "-", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf", "×": "x", "→": "->"}


def say(text: str = "", *, err: bool = False, bold: bool = False) -> None:
    """Print a line. If its reader has gone, as ``| head`` does, the work goes on in silence."""
    shown = printable(text)
    try:
        click.echo(click.style(shown, bold=True) if bold else shown, err=err)
    except BrokenPipeError:
        stream = sys.stderr if err else sys.stdout
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def printable(text: str) -> str:
    """Return the text with ``?`` for each control character but tabs and line ends."""
    return "".join(character if _is_harmless(character) else "?" for character in text.replace("\r\n", "\n"))


def _is_harmless(character: str) -> bool:
    return character.isprintable() or character in "\n\t" or unicodedata.category(character) == "Zs"


def tolerate_any_encoding() -> None:
    """Spell out what the output's encoding lacks: a redirect on Windows has no σ."""
    codecs.register_error("hetsync.spell", _spell_unencodable)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hetsync.spell")


def _spell_unencodable(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spell, error.object[error.start : error.end])), error.end


def _spell(character: str) -> str:
    """Return ASCII for a character: ``sigma`` for σ, ``1`` for ₁, and failing that its escape."""
    if character in _PLAIN_SIGNS:
        return _PLAIN_SIGNS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER "):
        return name.removeprefix("GREEK SMALL LETTER ").lower()
    return unicodedata.normalize("NFKC", character).encode("ascii", "backslashreplace").decode()
