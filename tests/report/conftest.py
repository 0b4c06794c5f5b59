import re
from html import unescape

import pytest


@pytest.fixture
def sections():
    """A function from a page to the cells of each of its sections."""

    def cells(html):
        found = re.findall(r'<section id="([\w-]+)"(.*?)</section>', html, re.DOTALL)
        return {
            name: [unescape(cell) for cell in re.findall("<td[^>]*>([^<]+)</td>", body)]
            for name, body in found
        }

    return cells
