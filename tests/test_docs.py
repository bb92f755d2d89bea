import re
from pathlib import Path

from hub.accountability.policy import Policy
from hub.accountability.rules import RULES

ROOT = Path(__file__).parents[1]
RULES_PAGE = (ROOT / "docs" / "rules.md").read_text()


def test_the_alert_table_is_the_codes():
    rows = re.findall(r"^\| `(\w+)` \| (emergency|warning|advisory) \|", RULES_PAGE, re.MULTILINE)
    assert rows == [(kind, rule.priority) for kind, rule in RULES.items()]


def test_every_policy_key_is_described():
    assert [key for key in Policy.model_fields if f"`{key}`" not in RULES_PAGE] == []


def test_every_link_leads_to_a_file():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("[a-z]*/README.md")]
    links = [
        page.parent / link
        for page in pages
        for link in re.findall(r"\]\(([^)#]+)", page.read_text())
    ]
    assert len(links) > 5
    assert [link for link in links if not link.exists()] == []
