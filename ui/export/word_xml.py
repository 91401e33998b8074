"""Pieces of a Word document that python-docx has no call for."""

import re
from typing import cast

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.xmlchemy import BaseOxmlElement

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def element(tag: str, content: str = "") -> BaseOxmlElement:
    """`content` is XML, so a user's text in it must be escaped."""
    return parse_xml(f"<w:{tag} {nsdecls('w')}>{content}</w:{tag.split()[0]}>")


def block(xml: str) -> BaseOxmlElement:
    """A whole paragraph or table."""
    return cast(BaseOxmlElement, element("body", xml)[0])


def legal(text: str) -> str:
    """Without the characters that XML forbids."""
    return _NOT_XML.sub(" ", text)
