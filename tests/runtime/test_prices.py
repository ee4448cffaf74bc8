from datetime import date, timedelta

import numpy as np
import pytest

from ousv_sym import InputError
from ousv_sym.runtime.prices.read import Choices, read_prices

DAYS = [d for n in range(130) if (d := date(1999, 11, 1) + timedelta(n)).weekday() < 5]
# They cross 1,000, so that only some have a thousands separator.
PRICES = np.round(1000 * np.exp(0.05 * np.sin(np.arange(len(DAYS)) ** 1.3)), 2).tolist()
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.".split()  # noqa: SIM905


def table(head, row, foot=""):
    return head + "".join(row(d, p) + "\n" for d, p in zip(DAYS, PRICES, strict=True)) + foot


def german(price):
    return f"{price:,.2f}".translate(str.maketrans(",.", ".,"))


def bar(price, separator=","):
    """Open, high and low."""
    return separator.join(f"{price * factor:.2f}" for factor in (1.003, 1.02, 0.97))


CLEAN = table("Date,Close\n", lambda d, p: f"{d},{p}")
FILES = {
    "yahoo": table(
        "Date,Open,High,Low,Close,Adj Close,Volume\n",
        lambda d, p: f"{d},{bar(p)},{p + 1},{p},{d.day}000",
        "2000-04-03,null,null,null,null,null,null\n",
    ),
    "yahoo page": table(
        "Date\tOpen\tHigh\tLow\tClose Close price adjusted for splits.\t"
        "Adj Close Adjusted close price adjusted for splits and dividend distributions.\n",
        lambda d, p: f"{d:%b} {d.day}, {d.year}\t" + bar(p, "\t") + f"\t{p + 1:,.2f}\t{p:,.2f}",
        "Dec 1, 1999\t0.24 Dividend\n*Close price adjusted for splits.\n",
    ),
    "yfinance": table(
        "Price,Close,High,Low,Open,Volume\nTicker,LOW,LOW,LOW,LOW,LOW\nDate,,,,,\n",
        lambda d, p: f"{d},{p},{bar(p)},100",
    ),
    "yfinance by ticker": table(
        "Ticker,^DJI,^DJI,^DJI,^DJI\nPrice,Open,High,Low,Close\nDate,,,,\n",
        lambda d, p: f"{d} 00:00:00-05:00,{bar(p)},{p}",
    ),
    "fred": table("DATE,SP500\n1999-10-29,.\n", lambda d, p: f"{d},{p}", "2000-04-03,\n"),
    "stooq": table(
        "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie\n", lambda d, p: f"{d},{bar(p)},{p}"
    ),
    "stooq bulk": table(
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>\n",
        lambda d, p: f"^DJI,D,{d:%Y%m%d},000000,{bar(p)},{p},20001010",
    ),
    "investing": table(
        '"Date","Price","Open","High","Low","Vol.","Change %"\n',
        lambda d, p: f'"{d:%m/%d/%Y}","{p:,.2f}",{bar(p)},"1.2M","-0.3%"',
        '\n"","Highest:1,050.00","Lowest:950.00"\n',
    ),
    "nasdaq": table(
        "Date,Close/Last,Volume,Open,High,Low\n", lambda d, p: f"{d:%m/%d/%Y},${p},N/A,{bar(p)}"
    ),
    "wsj": table("Date, Open, High, Low, Close\n", lambda d, p: f"{d:%m/%d/%y}, {bar(p)}, {p}"),
    "german": table(
        "sep=;\nHistorische Kurse;DAX\nStand;31.03.2000\n\nDatum;Eröffnung;Schlusskurs;Stück\n",
        lambda d, p: f"{d:%d.%m.%y};{german(p + 3)};{german(p)} €;1.200",
    ),
    "french": table(
        "Date;Dernier;Ouv.\n",
        lambda d, p: (
            f"mar. {d.day} {FRENCH[d.month - 1]} {d.year};"
            + german(p).replace(".", "\u202f")
            + ";1"
        ),
    ),
    "swiss": table("Datum|Kurs\n", lambda d, p: f"{d:%d.%m.%Y}|CHF {p:,.2f}".replace(",", "'")),
    "chinese": table(
        "日期,收盘,开盘\n", lambda d, p: f"{d.year}年{d.month}月{d.day}日,{p},{p + 1}"
    ),
    "russian": table("Дата;Откр.;Цена\n", lambda d, p: f"{d:%d.%m.%Y};{p + 1};{german(p)}"),
    "unknown language": table("Dagsetning,A,B,C,D\n", lambda d, p: f"{d},{bar(p)},{p}"),
    "no header": table("", lambda d, p: f"{d:%d-%b-%y},{p}"),
    "no header, bars": table("", lambda d, p: f"{d:%Y/%m/%d},{bar(p)},{p},{d.day**3}000"),
    "no header, close first": table("", lambda d, p: f"{d:%y-%m-%d},{p},{bar(p)}"),
    "data frame": table(",when,ACME\n", lambda d, p: f"{DAYS.index(d)},{d}T00:00:00Z,{p}"),
    "date last": table("Close,Date\n", lambda d, p: f"{p},{d:%B} {d.day}, {d.year}"),
    "aligned": table("Date          Close\n-----  -----\n", lambda d, p: f"{d:%d %b %Y}  {p:9.2f}"),
    "spaces": table("# date close\n", lambda d, p: f"{d} {p:.6e}"),
    "day numbers": table("Date,Close\n", lambda d, p: f"{(d - date(1899, 12, 30)).days},{p}"),
    "unix": table("time,close\n", lambda d, p: f"{(d - date(1970, 1, 1)).days * 86400},{p}"),
    "quoted rows": table('"Date,Close"\n', lambda d, p: f'"{d},{p}"'),
    "half converted": table(
        "Date,Close\n", lambda d, p: f"{d if d.day < 9 else f'{d:%d/%m/%Y}'},{p}"
    ),
    "notes": table("Date,Close,Note\n", lambda d, p: f'{d},{p},"a, b\nc"', "Average,1000,\n"),
    "units row": table("Date,Open,Close\n,USD,USD\n", lambda d, p: f"{d},{p + 1},{p}"),
    "titles with numbers": table(
        "Exported,2024-01-31,12\nRows,94,\nDate,Open,Close\n", lambda d, p: f"{d},{p + 1},{p}"
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", at_least=30, **choices):
        path = tmp_path / "prices.csv"
        path.write_bytes(text.encode(encoding))
        return read_prices(path, Choices(**choices), at_least)

    return read


def assert_clean(prices):
    assert prices.values.tolist() == PRICES
    assert prices.days.tolist() == [day.toordinal() for day in DAYS]


@pytest.mark.parametrize("name", FILES)
def test_each_layout_reads_as_the_clean_file(read, name):
    assert_clean(read(FILES[name]))


@pytest.mark.parametrize(
    ("name", "encoding", "column"),
    [
        ("german", "cp1252", "Schlusskurs"),
        ("german", "utf-16", "Schlusskurs"),
        ("yahoo", "utf-8-sig", "Adj Close"),
        ("russian", "cp1251", "Цена"),
        ("chinese", "gbk", "收盘"),
    ],
)
def test_encodings(read, name, encoding, column):
    prices = read(FILES[name].replace("\n", "\r\n"), encoding)
    assert_clean(prices)
    assert prices.column == column


@pytest.mark.parametrize("name", ["wsj", "nasdaq"])
def test_any_order_of_dates(read, name):
    head, *rows = FILES[name].splitlines()
    assert_clean(read("\n".join([head, *rows[::-1]])))
    assert_clean(read("\n".join([head, *np.random.default_rng(0).permutation(rows)])))


def test_says_what_it_used(read):
    prices = read(FILES["fred"] + "Source: FRED\n")
    assert (prices.column, prices.date_format) == ("SP500", "YYYY-MM-DD")
    assert prices.skipped == {"with no price": 2, "with no date": 1}
    assert read(FILES["german"]).date_format == "DD.MM.YY"


def test_two_digit_years_run_over_centuries(read):
    days = [date(1890, 1, 13) + timedelta(100 * n) for n in range(450)]
    prices = read("".join(f"{day:%m/%d/%y},{100 + n % 7}.5\n" for n, day in enumerate(days)))
    assert (prices.date(0), prices.date(-1)) == (days[0], days[-1])


@pytest.mark.parametrize("mark", ",.")
def test_whole_prices_with_thousands_separators(read, mark):
    text = table("Date;Close\n", lambda d, p: f"{d};{p:,.0f}".replace(",", mark))
    assert read(text).values.tolist() == [round(price) for price in PRICES]


def test_day_against_month(read):
    text = "Date,Close\n" + "".join(
        f"01/{m:02}/{y},{m + y}.5\n" for y in range(2001, 2005) for m in range(1, 13)
    )
    with pytest.raises(InputError, match=r"line 3: '01/02/2001' may be .*--date-order dmy"):
        read(text)
    assert read(text, date_order="dmy").date(1) == date(2001, 2, 1)
    assert read(text, date_order="mdy").date(1) == date(2001, 1, 2)


def test_several_candidate_columns(read):
    text = table(
        "Price,Close,Close,Open,Open\nTicker,AAA,BBB,AAA,BBB\nDate,,,,\n",
        lambda d, p: f"{d},{p * 2},{p},{p + 1},{p + 2}",
    )
    with pytest.raises(InputError, match=r"line 1: .* 2 'Close AAA', 3 'Close BBB'; .*--column"):
        read(text)
    for column in ("bbb", "Close BBB", "3"):
        assert_clean(read(text, column=column))
    with pytest.raises(InputError, match="no column of numbers is 'CCC'"):
        read(text, column="CCC")


def test_repeated_date(read):
    text = CLEAN + f"{DAYS[3]},5\n"
    with pytest.raises(InputError, match=r"line 96: 1999-11-04 .* line 5; .*--repeats first"):
        read(text)
    assert_clean(read(text, repeats="first"))
    assert read(text, repeats="last").values[3] == 5


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1999-11-06,0", "the price '0' in Close is not positive"),
        ("1999-11-06,(37.63)", "is not positive"),
        ("1999-11-06,−37.63", "is not positive"),
        ("1999-11-06,1O0", "is not a number"),
        ("1999-11-06,1e999", "is not a number"),
        ('1999-11-06,"998,5"', "is not a number"),
        ("1999-11-31,1000", "'1999-11-31' is not a date"),
        ("1999-11-06,1,000.5", "has 3 cells"),
    ],
)
@pytest.mark.parametrize("line", [2, 7, 96])
def test_bad_rows_stop_the_reading_unless_skipped(read, row, message, line):
    lines = CLEAN.splitlines()
    text = "\n".join([*lines[: line - 1], row, *lines[line - 1 :]])
    with pytest.raises(InputError, match=f"line {line}.*{message}.*--skip-bad"):
        read(text)
    prices = read(text, skip_bad=True)
    assert_clean(prices)
    assert prices.skipped == {"bad": 1}


def test_a_span_leaves_out_faults_beyond_it(read):
    prices = read(CLEAN + "2001-01-02,-1\n", first=DAYS[10], last=DAYS[50])
    assert prices.values.tolist() == PRICES[10:51]
    with pytest.raises(InputError, match=r"too few prices: 4, .*1999-11-01 to 2000-03-09.*--from"):
        read(CLEAN, last=DAYS[3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("Date,Close\n", "no row with a date and a price"),
        ("<!DOCTYPE html>\n<p>Too many requests</p>", "begins '<!DOCTYPE html>'"),
        ("\n".join(map(str, PRICES)), "no row with a date and a price"),
        (table("Date,Volume\n", lambda d, p: f"{d},{p}"), "no column is a closing price"),
        (CLEAN.replace("1999-11-05,", '1999-11-05,"'), "line 6: a quotation mark"),
    ],
    ids=["empty", "header", "html", "undated", "volume", "quote"],
)
def test_files_that_hold_no_prices(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("name", "count", "first", "last", "variance"),
    [
        ("dow_measuringworth_DJA", 36863, "1885-05-02", "2019-12-24", 1.121520942e-04),
        ("yahoo_classic_gspc", 2014, "2010-04-12", "2018-04-10", 8.895070348e-05),
        ("fred_empty_nasdaqcom", 1256, "2021-06-09", "2026-06-09", 2.009336169e-04),
        ("wsj_djia", 2768, "2005-01-03", "2015-12-31", 1.378416178e-04),
    ],
)
def test_real_files(shared, name, count, first, last, variance):
    prices = read_prices(shared / "prices" / f"{name}.csv", Choices(), 30)
    assert (prices.days.size, str(prices.date(0)), str(prices.date(-1))) == (count, first, last)
    assert np.var(prices.values[1:] / prices.values[:-1]) == pytest.approx(variance, rel=1e-9)
