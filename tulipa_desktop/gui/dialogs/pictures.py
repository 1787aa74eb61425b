"""Saves a drawing as PNG or SVG."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QSize
from PySide6.QtGui import QImage, QImageWriter, QPaintDevice, QPainter, QPicture
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from tulipa_desktop.files.safety.atomic import replacing
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.style import theme

_MOST_PIXELS = 50e6
_CAPTION_HEIGHT = 28


@dataclass(frozen=True)
class Picture:
    size: QSize
    paint: Callable[[QPainter], None]

    def captioned(self, text: str) -> Picture:
        def paint(painter: QPainter) -> None:
            painter.setPen(theme.WARNING)
            painter.drawText(12, _CAPTION_HEIGHT - 8, text)
            painter.translate(0, _CAPTION_HEIGHT)
            self.paint(painter)

        return Picture(self.size + QSize(0, _CAPTION_HEIGHT), paint) if text else self

    def image(self) -> QImage:
        """At twice the size on screen, for slides and print."""
        scale = min(2.0, math.sqrt(_MOST_PIXELS / (self.size.width() * self.size.height())))
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        self._draw_on(image)
        return image

    def save(self, path: Path) -> None:
        content = self._svg(path.stem) if path.suffix.lower() == ".svg" else png_of(self.image())
        with replacing(path) as temporary:
            temporary.write_bytes(content)

    def _svg(self, title: str) -> bytes:
        buffer, svg = QBuffer(), QSvgGenerator()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        svg.setOutputDevice(buffer)
        svg.setSize(self.size)
        svg.setViewBox(QRect(0, 0, self.size.width(), self.size.height()))
        svg.setTitle(title)
        # pyqtgraph records its axes at this resolution. At any other they shrink, and the data does not.
        svg.setResolution(QPicture().logicalDpiX())
        self._draw_on(svg)
        return bytes(buffer.data().data())

    def _draw_on(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            painter.fillRect(0, 0, self.size.width() + 1, self.size.height() + 1, theme.BASE)
            self.paint(painter)


def png_of(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def ask_and_save(parent: QWidget, name: str, picture: Picture) -> None:
    if path := paths.file_to_save(parent, "Save as a picture", name, {".png": "PNG image", ".svg": "SVG drawing"}):
        with messages.refusals_shown(parent, "The picture was not saved"):
            picture.save(path)
