"""Draw the user's own words, in whatever script they are written."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.text import Text


def make_legible(texts: Sequence[Text]) -> None:
    """Add installed fonts for the characters that the texts' own font lacks, and put � for those that none has."""
    characters = frozenset("".join(text.get_text() for text in texts)) - {"\n"}
    own = font_manager.findfont(texts[0].get_fontproperties())
    families, lost = _fonts_with(characters - _drawn_by(own, characters))
    for text in texts:
        text.set_fontfamily([*text.get_fontfamily(), *families])
        text.set_text("".join("�" if character in lost else character for character in text.get_text()))


@cache  # so the fonts are searched, and the warning given, once for each set of characters
def _fonts_with(missing: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Return few font families that draw the ``missing`` characters, and those that are still left."""
    installed = font_manager.fontManager.ttflist if missing else []
    # Last Resort has a placeholder for every character.
    usable = [font for font in installed if font.style == "normal" and "LastResort" not in font.fname]
    offers = [(font.name, _drawn_by(font.fname, missing)) for font in usable]
    families = []
    for family, drawn in sorted(offers, key=lambda offer: (-len(offer[1]), offer[0])):
        if drawn & missing:
            families.append(family)
            missing -= drawn
    if missing:
        warnings.warn(
            f"No installed font has {''.join(sorted(missing))!r:.40}, so the figure shows � instead. Install one "
            "that does, such as Noto Sans for that script, and delete the folder matplotlib.get_cachedir().",
            stacklevel=2,
        )
    return families, missing


def _drawn_by(file: str, characters: frozenset[str]) -> frozenset[str]:
    with suppress(OSError, RuntimeError):  # the font was removed or damaged after matplotlib listed it
        font = font_manager.get_font(file)
        return frozenset(character for character in characters if font.get_char_index(ord(character)))
    return frozenset()
