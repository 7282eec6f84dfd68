"""The demo's search page, as a user meets it. Prints TAP, and takes a folder for screenshots."""

import os
import sys
import tempfile
import traceback
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote, urlsplit

from selenium.webdriver.common.keys import Keys

from browser import Browser, demo

MARKUP = '<img src=x onerror="window.broken=1"><script>window.broken=1</script>'
MARKUP_NAME = "<img src=x>'\"&.txt"
FILES = {
    "guides/printers.md": "# Printers\n\nHow to print.\n\n" + "Filler.\n\n" * 60
                          + "## Paper jams\n\nOpen the tray and pull the sheet out.\n",
    "guides/network.html": "<title>Network</title><h2 id=wlan>Wi-Fi</h2><p>Restart the router, "
                           "and then the printer. Error E-4012 means 100% loss.",
    "notes/tokyo.txt": "東京都の天気は晴れです。The office there has a printer too.",
    f"notes/{MARKUP_NAME}": f"Before {MARKUP} zebra " + "x" * 300,
    **{f"logs/day{day:02}.txt": f"The backup ran on day {day}." for day in range(1, 26)},
}


def write_files(folder):
    """Each is a day newer than the one before."""
    for day, (name, text) in enumerate(FILES.items()):
        path = Path(folder, name)
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
        os.utime(path, (0, 1_700_000_000 + 86_400 * day))


def same(found, expected):
    assert found == expected, f"{found!r} is not {expected!r}"


def test_results_come_as_you_type(page):
    page.visit()
    page.press("rout")
    same(page.texts(".hit"), ["Network › Wi-Fi"])
    same(page.texts("mark"), ["router"])
    assert "q=rout" in page.current_url
    assert page.texts("[role=status]")[0].startswith("1 page in ")


def test_an_address_opens_a_search_and_shows_its_sql(page):
    page.visit("?q=" + quote("天気"))
    same(page.texts(".hit"), ["notes/tokyo.txt"])
    page.click("summary")
    assert " ms\nSELECT" in page.all("pre")[1].text
    assert "sieve_search('pages', '天気'" in page.all("pre")[1].text


def test_a_typo_is_found_and_corrected(page):
    page.visit("?q=restart+the+ruoter")
    assert "router" in page.texts("mark")
    page.follow(lambda: page.click(".correction"))
    same(page.all("[name=q]")[0].get_attribute("value"), "restart the router")
    same(page.texts(".correction"), [])


def test_some_words_will_do_if_no_page_has_all(page):
    page.visit("?q=router+zebra")
    assert page.texts(".summary")[0].startswith("2 pages with any of the words")


def test_a_result_links_to_its_section(page):
    page.visit("?q=tray")
    page.follow(lambda: page.click(".hit"))
    same(page.texts(":target"), ["Paper jams"])


def test_a_page_marks_the_matches(page):
    page.visit("?q=" + quote("天気 printers"))
    page.follow(lambda: page.click(".hit"))
    same(page.texts("article mark"), ["天気", "printer"])
    same(page.texts("article p")[1:], [FILES["notes/tokyo.txt"]])


def test_a_page_offers_more_like_it(page):
    page.visit("?q=backup+7")
    page.follow(lambda: page.click(".hit"))
    same(page.texts("h1"), ["logs/day07.txt"])
    same(page.texts("aside .about"), ["logs"] * 5)
    assert "logs/day07.txt" not in page.texts("aside .hit")
    page.follow(lambda: page.click("aside .hit"))
    same(page.texts("mark"), [])


def test_facets_count_and_filter(page):
    page.visit("?q=printer")
    same(page.texts(".facets label"), ["All 3", "guides 2", "notes 1"])
    page.click("[value=notes]")
    same(page.texts(".hit"), ["notes/tokyo.txt"])
    same(page.texts(".facets label"), ["All 3", "guides 2", "notes 1"])


def test_the_order_is_by_relevance_or_by_date(page):
    page.visit("?q=printer")
    same(page.texts(".hit")[0], "Printers")
    page.click("[value=newest]")
    same(page.texts(".hit"), ["notes/tokyo.txt", "Network › Wi-Fi", "Printers"])


def test_pages_follow_each_other(page):
    page.visit("?q=backup")
    hits = page.texts(".hit")
    while page.all("[rel=next]"):
        page.follow(lambda: page.click("[rel=next]"))
        hits += page.texts(".hit")
    same(sorted(hits), [name for name in FILES if name.startswith("logs/")])


def test_a_substring_is_literal(page):
    page.visit("?mode=substring")
    page.press("0% L")
    same(page.texts("mark"), ["0% l"])
    page.visit("?mode=substring&q=_")
    same(page.texts(".hit"), [])


def test_a_regex_matches_and_a_bad_one_shows_a_message(page):
    page.visit("?mode=regex")
    page.press(r"e-(\d+")
    same(page.texts(".problem"), ["Invalid regular expression: parentheses () not balanced."])
    page.press(")")
    same(page.texts("mark"), ["E-4012"])


def test_markup_in_documents_and_searches_stays_text(page):
    def is_text():
        assert not page.all("img, main script, article script")
        assert MARKUP in page.texts("body")[0]

    for mode in ("words", "substring", "regex"):
        page.visit(f"?mode={mode}&subject=notes&q=" + quote(MARKUP))
        same(page.texts(".hit"), [f"notes/{MARKUP_NAME}"])
        is_text()
        page.press(Keys.ENTER)
        is_text()
    page.follow(lambda: page.click(".hit"))
    is_text()


def test_odd_arguments_are_no_error(page):
    for arguments in ("q=%00a%27%3B--", "q=%ff", "q=a&page=-1&mode=x", "q=a&page=" + "9" * 30,
                      "q=%5C&mode=substring", "q=%22&subject=%27", "q=" + "a+" * 5000):
        page.visit("?" + arguments)
        same(len(page.texts(".summary")), 1)


def test_the_keyboard_is_enough(page):
    page.visit()
    page.press("printer", Keys.DOWN, Keys.DOWN, Keys.UP)
    same(page.focused().text, "Printers")
    page.press("/", Keys.TAB, Keys.TAB, Keys.TAB, Keys.DOWN, Keys.DOWN)
    same(page.focused().get_attribute("value"), "notes")
    page.press(Keys.ESCAPE, Keys.DOWN)
    page.follow(lambda: page.press(Keys.ENTER))
    same(page.texts("h1"), ["notes/tokyo.txt"])


def test_a_narrow_screen_needs_no_sideways_scrolling(page):
    page.visit("?q=zebra+printer", width=320)
    page.click("summary")
    assert page.execute_script("return document.documentElement.scrollWidth") <= 320


def test_another_host_name_is_refused(page):
    connection = HTTPConnection(urlsplit(page.address).netloc)
    connection.request("GET", "/", headers={"Host": "elsewhere.invalid"})
    same(connection.getresponse().status, 403)


def main(screenshots):
    tests = [(name[5:], test) for name, test in globals().items() if name.startswith("test_")]
    print(f"1..{len(tests)}")
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder)
        with demo(folder) as address, Browser(address) as page:
            for number, (name, test) in enumerate(tests, 1):
                try:
                    test(page)
                    print(f"ok {number} - {name}")
                except Exception:
                    traceback.print_exc()
                    print(f"not ok {number} - {name}")
                page.save_screenshot(f"{screenshots}/{name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
