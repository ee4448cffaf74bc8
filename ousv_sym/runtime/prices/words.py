"""The words that price files use, in the languages that they come in."""

import re
import unicodedata
from contextlib import suppress
from itertools import product


def fold(text: str) -> str:
    """Lower case with no accents or punctuation: ``<Clôture*>`` becomes ``cloture``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


DATE = _words("""
    date day time timestamp datetime period datum tag data fecha dato dag päivä pvm tarih séance
    дата 日期 日付 날짜 ημερομηνία
""")
ADJUSTED = _words("adj adjusted adjclose ajustado ajusté bereinigt bereinigter aggiustata")
CLOSE = _words("""
    close closing closed adjclose last settle settlement schluss schlusskurs schlussstand zuletzt
    letzter clôture dernier fermeture cierre último chiusura fechamento fecho slot slotkoers laatste
    zamknięcie zamknięcia ostatnio stängning stängningskurs slutkurs senaste lukkekurs sluttkurs
    sidste siste päätöskurssi viimeisin kapanış şimdi záró zavírací закрытие закрытия 收盘 收盘价
    收盤 收盤價 終値 종가 κλείσιμο
""")
PRICE = _words("""
    price prices value nav level rate kurs preis wert prix cours valeur precio valor prezzo valore
    preço cotação koers prijs cena pris hinta fiyat цена 价格 価格
""")
TITLES = DATE | CLOSE | PRICE
# Columns that stand beside a closing price and are never meant, and words that make it another one.
OTHER = _words("""
    open opening high low volume vol change chg turnover dividend dividends splits prev previous
    interest openint shares trades return returns id row unnamed eröffnung eröffn erster hoch tief
    volumen umsatz stücke vortag ouverture ouv haut bas variation apertura máximo mínimo var
    massimo abertura otwarcie najwyższy najniższy wolumen
""")
MISSING = _words("null nan na n a nd d none nil nv v missing closed holiday bank feiertag nat")

_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "big5", "mac_roman")
_MONTHS = (
    "jan ene gen sty янв",
    "feb fev lut фев",
    "mar mrz maer mrt maa мар",
    "apr avr abr kwi апр",
    "may mai mag mei maj мая май",
    "jun juin giu cze июн",
    "jul juil lug lip июл",
    "aug aou ago sie авг",
    "sep set wrz сен",
    "oct okt ott out paz окт",
    "nov lis ноя",
    "dec dez dic gru дек",
)
_MONTH_STEMS = {stem: number for number, stems in enumerate(_MONTHS, 1) for stem in _words(stems)}


def month_number(word: str) -> int | None:
    """The month that a name or its abbreviation stands for."""
    folded = fold(word)
    return _MONTH_STEMS.get(folded[:4]) or _MONTH_STEMS.get(folded[:3])


def restore_code_page(text: str) -> str:
    """Undo the reading of a file in another code page as Western text, if its titles show that."""
    if text.isascii():
        return text
    readings = [text]
    for western, page in product(("cp1252", "latin-1"), _CODE_PAGES):
        with suppress(UnicodeError):
            readings.append(text.encode(western).decode(page))
    return max(readings, key=lambda reading: len(TITLES & _words(reading[:2000])))
