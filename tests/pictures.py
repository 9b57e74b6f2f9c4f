"""Reading the picture of a graph that a notebook view holds."""

import base64
import re


def fills_in(html):
    """Return the fill of each vertex, which alone have a dark gray outline."""
    svg = base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", html)[1]).decode()
    return re.findall(r"fill: (#\w+); stroke: #333333", svg)
