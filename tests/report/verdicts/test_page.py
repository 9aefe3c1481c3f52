import html
import json
import os
import re
import shutil
import subprocess

import pytest
from peririchards.report import write_report
from peririchards.report.verdicts.page import page

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)
# Headless windows cannot be as narrow as a phone, but a frame can.
PHONE = """<meta charset="utf-8"><pre></pre><iframe style="width: 360px" srcdoc="%s"></iframe><script>
onload = () => {
  const page = frames[0].document, root = page.documentElement;
  document.querySelector("pre").textContent = JSON.stringify({
    overflow: root.scrollWidth - root.clientWidth,
    drawn: [...page.images].map(image => image.naturalWidth > 0 && image.width > 200),
    theirs: page.querySelectorAll("script, .theirs").length,
    title: page.querySelector("h1").textContent,
  });
};
</script>"""


def _body(report):
    return page(report).partition("<body>")[2]


def test_a_pass_shows_everything_and_no_failure(passing):
    body = _body(passing)
    assert "failed" not in body.lower()
    expected = ["✓ Passed", "improved from 2 to 1", "refuted, as recorded", "The criterion of order."]
    expected += ["5.21×10<sup>−3</sup>", "A remark.", "run --certify", "2.0.1"]
    places = [body.index(words) for words in expected]
    assert places == sorted(places)


def test_the_page_opens_with_every_failure(failing):
    body = _body(failing)
    banner = body.partition("</div>")[0]
    assert "4 of 6 claims failed" in banner
    assert re.findall(r"<li><.*?>(\w+)<", banner) == ["missed", "crashed", "regressed", "gone"]
    assert re.findall(r'id="claim-(\w+)" class="failed"', body) == ["missed", "crashed", "regressed"]
    assert "Nothing was measured" in body
    assert set(re.findall('href="#(.*?)"', body)) == set(re.findall(' id="(.*?)"', body))


def test_an_empty_run_fails(empty):
    assert "FAILED</strong> No claim was tested" in _body(empty)


def test_all_files_are_written_and_the_page_stands_alone(report_saying, tmp_path):
    report = report_saying("text \x00\udc80")
    paths = write_report(report, tmp_path)
    assert [path.name for path in paths] == [
        "report.json",
        "report.html",
        "report.md",
        "junit.xml",
        "tables.tex",
    ]
    text = paths[1].read_text(encoding="utf-8")
    assert set(re.findall(r'(?:src|href)="(#|\w*:?)', text)) == {"#", "data:"}
    assert not re.search(r"<script|url\(|@import|\x00", text)
    assert text == page(report)  # nothing in it depends on the clock or on chance


@pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="no Chromium on PATH")
def test_on_a_phone_the_page_fits_and_users_markup_is_inert(report_saying, markup, tmp_path):
    assert BROWSER, "CI must have Chromium on PATH"
    text = f"{markup} {'unbroken' * 30}"
    phone = tmp_path / "phone.html"
    phone.write_text(PHONE % html.escape(page(report_saying(text))), encoding="utf-8")
    command = [BROWSER, *FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}", phone.as_uri()]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.insert(1, "--no-sandbox")  # Chromium will not start as root without it
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom, re.S)[1]))
    assert seen == {"overflow": 0, "drawn": [True], "theirs": 0, "title": text}
