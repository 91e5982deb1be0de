"""Telling a text's encoding from as little as two words.

General detectors need a paragraph. Here each code page is tried, and the reading wins whose
characters are least surprising in a laboratory's table.
"""

import codecs
import re
from functools import cache
from typing import get_args

from lims.tables.findings import CodePage, Encoding

_MARKED: tuple[Encoding, ...] = ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Digits, spaces and separators are never the second byte of a character that matters here.
_WORD = re.compile(rb"[A-Za-z\x80-\xff][@-~\x80-\xff]*")
_MAX_WORDS = 300
_MAX_WORD_BYTES = 100

# Surprise is roughly −ln of a character's frequency.
_RARITY = {"gb18030": 1, "cp866": 1, "cp932": 2, "koi8-r": 12, "mac-cyrillic": 12}
_RUSSIAN_BY_FREQUENCY = "оаеинтрсвлкмпдузыягбчьйжхцшюфщэёъі"
_SIGNS = "\N{NO-BREAK SPACE}№°±µ²³×«»–—’“”·（），：；、。％"
_ACCENTED = "äöüßéèêàâçáíóúñãõåøæìòùôîû"
_EVERYDAY_HANZI = (
    "序号编载荷负力高度长宽厚变形量位移挠行程时间日期次数循环应幅试样验件弹簧名称型备注单值"
    "结果合格断裂是否自由压缩静动设器证书校准有效批炉产品厂毫米千牛吨万時間試験変荷重"
)
# Each national standard sets its commoner characters apart, in one range of codes.
_COMMON_HANZI = {"gb18030": ("gb2312", b"\xb0", b"\xd8"), "cp932": ("cp932", b"\x82\x9f", b"\x99")}


def detect(content: bytes) -> Encoding:
    for encoding in _MARKED:
        if content.startswith("\N{BYTE ORDER MARK}".encode(encoding)):
            return encoding
    # In UTF-16 every digit and separator has a zero byte, always on the same side.
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        # The content may be the start of a file, and end within a character.
        codecs.getincrementaldecoder("utf-8")().decode(content, final=len(content) < 4096)
    except UnicodeDecodeError:
        return _likeliest_code_page(content)
    return "utf-8"


def _likeliest_code_page(content: bytes) -> Encoding:
    words: set[bytes] = set()
    for match in _WORD.finditer(content):
        if not match[0].isascii():
            words.add(match[0][:_MAX_WORD_BYTES])
            if len(words) == _MAX_WORDS:
                break
    # UTF-8 stays in the running, so that one damaged byte does not garble the rest.
    rivals: tuple[Encoding, ...] = (*get_args(CodePage), "utf-8")
    totals = {rival: sum(_surprise(word, rival) for word in words) for rival in rivals}
    return min(rivals, key=lambda rival: totals[rival] + _RARITY.get(rival, 0))


def _surprise(word: bytes, encoding: str) -> float:
    text = f" {word.decode(encoding, 'replace')} "
    total = 0.0
    for before, character, after in zip(text, text[1:], text[2:], strict=False):
        total += _surprise_alone(character, encoding)
        is_among_latin = any(side.isascii() and side.isalpha() for side in (before, after))
        if character.lower() in _RUSSIAN_BY_FREQUENCY:
            total += 5 * is_among_latin + 3 * (character.isupper() and before.islower())
            total += 2 * (character.islower() and before.isupper() and text[1] != before)
        elif character.lower() in _ACCENTED:
            total += 5 * (not is_among_latin)
    return total


@cache
def _surprise_alone(character: str, encoding: str) -> float:
    lower = character.lower()
    if character.isascii():
        return 2 if character.isalpha() else 6
    if lower in _RUSSIAN_BY_FREQUENCY:
        return 2.3 + _RUSSIAN_BY_FREQUENCY.index(lower) / 10 + 0.1 * character.isupper()
    if character in _SIGNS:
        return 2 if character.isspace() else 4.5
    if lower in _ACCENTED or character in _EVERYDAY_HANZI:
        return 4
    if encoding in _COMMON_HANZI:
        standard, first, end = _COMMON_HANZI[encoding]
        if first <= character.encode(standard, "ignore") < end:
            return 7.8
    return 14 if character.isalpha() else 16
