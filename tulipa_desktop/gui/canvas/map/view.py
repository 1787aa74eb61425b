"""The map: it can be panned and zoomed, and a click opens a region."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent

from tulipa_desktop.gui.canvas.map.painting import Figures, MapPainting, squeeze_of
from tulipa_desktop.gui.canvas.map.sites import Sites
from tulipa_desktop.gui.canvas.overlay import Overlay, price_in_words
from tulipa_desktop.gui.canvas.symbols import draw_legend
from tulipa_desktop.gui.canvas.view import PannedView, as_array
from tulipa_desktop.gui.dialogs.pictures import Picture
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import Scale
from tulipa_desktop.gui.widgets.controls import tooltip
from tulipa_desktop.study.problems import counted

_MARGIN = np.array([50.0, 45.0])
_SPARE = 400  # pixels that are drawn around the view, so that panning only moves a picture
_MOST_ZOOM = 3000.0


class MapView(PannedView):
    element_wanted = Signal(int)  # a node, to be shown in the network

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.sites, self.figures = Sites(document.network), Figures()
        self.opened: int | None = None
        self._price_unit = ""
        self._drawn: tuple[QPixmap, np.ndarray] | None = None  # with the offset that it was drawn at
        self._pressed: tuple[np.ndarray, np.ndarray] | None = None
        self.setAccessibleName("Map")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        theme.announcer.changed.connect(self._redraw)

    def _redraw(self) -> None:
        vars(self).pop("painting", None)
        self._drawn = None
        self.update()

    def show_results(self, overlay: Overlay | None) -> None:
        document, part = self.document, self.document.results.part
        if self.sites.network is not document.network:
            before, self.sites = self.sites, Sites(document.network)
            self.opened = self.opened if len(before.all) == len(self.sites.all) else None
        self.figures = figures = Figures()
        if part and overlay and (ledger := document.kind.ledger(part)).carriers:
            carrier = document.results.scope.carrier or ledger.carriers[0]
            figures.mixes = self.sites.mixes(ledger, carrier)
            figures.exchanges, figures.scale = self.sites.exchanges(overlay, carrier), overlay.scale
            if overlay.colours_prices:
                figures.prices, self._price_unit = self.sites.prices(overlay, carrier), overlay.price_unit
                if not overlay.is_of_one_step:
                    figures.scale = Scale.of(overlay.scale.label, figures.prices)
        self.fit() if self.is_fitted else self._redraw()

    @cached_property
    def painting(self) -> MapPainting:
        return self._painting(self.scale)

    def _painting(self, zoom: float) -> MapPainting:
        letter = self.fontMetrics().horizontalAdvance("N")
        return MapPainting(self.sites, self.document.colours, self.figures, zoom, letter * 0.85)

    def _fitting(self, size: np.ndarray) -> tuple[float, np.ndarray]:
        stretch = np.array([squeeze_of(self.sites), -1.0])
        points = self.sites.places * stretch if self.sites.all else np.zeros((1, 2))
        room = np.maximum(size - 2 * _MARGIN - (0, 40 if self.figures.mixes else 0), 40)
        zoom = min(_MOST_ZOOM, float((room / np.maximum(np.ptp(points, axis=0), 1e-3)).min()))
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        return zoom, np.array([size[0] / 2, _MARGIN[1] + room[1] / 2]) - zoom * centre

    def fit(self) -> None:
        self.scale, self.offset = self._fitting(2 * self.middle)
        self.is_fitted = True
        self._redraw()

    def zoom(self, factor: float, about: np.ndarray | None = None) -> None:
        about = self.middle if about is None else about
        factor = float(np.clip(self.scale * factor, 1, _MOST_ZOOM)) / self.scale
        self.scale, self.offset, self.is_fitted = self.scale * factor, about + (self.offset - about) * factor, False
        self._redraw()

    def _picture_around_the_view(self) -> tuple[QPixmap, np.ndarray]:
        is_moving = self._pressed is not None
        if self._drawn is None or (not is_moving and np.abs(self._drawn[1] - self.offset).max() > _SPARE):
            ratio, size = self.devicePixelRatioF(), self.size() + QSize(2 * _SPARE, 2 * _SPARE)
            pixmap = QPixmap(size * ratio)
            pixmap.setDevicePixelRatio(ratio)
            with QPainter(pixmap) as painter:
                painter.setFont(self._small_font())
                self.painting.draw_ground(painter, QRectF(0, 0, size.width(), size.height()), self.offset + _SPARE)
                self.painting.draw(painter, self.offset + _SPARE)
            self._drawn = pixmap, self.offset.copy()
        return self._drawn

    def _small_font(self) -> QFont:
        font = self.font()
        font.setPointSizeF(0.88 * font.pointSizeF())
        return font

    def paintEvent(self, event: QPaintEvent) -> None:
        pixmap, drawn_at = self._picture_around_the_view()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.SEA if self.sites.on_earth else theme.BASE)
            painter.drawPixmap(QPointF(*(self.offset - drawn_at - _SPARE).round()), pixmap)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self._small_font())
            self._draw_legends(painter, QRectF(self.rect()), self.painting)
            if self.opened is not None:
                self.painting.draw_opened(painter, self.opened, self.centre_of(self.opened), self.document.selection)

    def _draw_legends(self, painter: QPainter, area: QRectF, painting: MapPainting) -> None:
        draw_legend(painter, area, {name.strip(): each for name, each in painting.legend.items()}, (), thickness=10)
        if scale := self.figures.scale:
            strip = QRectF(area.left(), area.top(), area.width(), painter.fontMetrics().height() + 6)
            self._draw_scale(painter, strip, scale, self.figures.largest_flow)

    def picture(self, width: int = 1000, height: int = 900) -> Picture:
        zoom, offset = self._fitting(np.array([width, height], float))

        def paint(painter: QPainter) -> None:
            painting, area = self._painting(zoom), QRectF(0, 0, width, height)
            painter.setFont(self._small_font())
            painting.draw_ground(painter, area, offset)
            painting.draw(painter, offset)
            self._draw_legends(painter, area, painting)

        return Picture(QSize(width, height), paint)

    def centre_of(self, site: int) -> np.ndarray:
        """An opened site moves in from the edge, so that all its names can be read."""
        point = self.painting.points[site] + self.offset
        if site != self.opened:
            return np.asarray(point)
        reach = np.minimum(np.hypot(*self.painting.members(site)[0]) + np.array([170, 50]), self.middle)
        return np.asarray(np.clip(point, reach, 2 * self.middle - reach))

    def _site_under(self, at: np.ndarray) -> int | None:
        gaps = np.hypot(*(self.painting.points + self.offset - at).T) - self.painting.sizes
        return int(gaps.argmin()) if len(gaps) and gaps.min() <= 3 else None

    def _member_under(self, at: np.ndarray) -> int | None:
        site = self.opened
        return None if site is None else self.painting.member_under(site, at - self.centre_of(site))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.document.typing_ends.emit()
        self._pressed = as_array(event.position()), as_array(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            self.pan(as_array(event.position()) - self._pressed[1])
            self._pressed = self._pressed[0], as_array(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        at, pressed, self._pressed = as_array(event.position()), self._pressed, None
        if pressed and np.abs(at - pressed[0]).sum() < 5:
            if (member := self._member_under(at)) is not None:
                node = self.sites.network.nodes[member]
                self.document.select([(node.table, node.row)])
            else:
                self.opened = site if (site := self._site_under(at)) != self.opened else None
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (member := self._member_under(as_array(event.position()))) is not None:
            self.element_wanted.emit(member)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.2 ** (event.angleDelta().y() / 120), as_array(event.position()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit() if self.is_fitted else self._redraw()

    def describe(self, at: np.ndarray) -> str:
        if (member := self._member_under(at)) is not None:
            return tooltip(self.sites.network.nodes[member].name, "Double-click to see it in the network.")
        if (site := self._site_under(at)) is None:
            return ""
        own, prices = self.sites.all[site], self.figures.prices
        lines = [] if prices is None else price_in_words(prices[site], self._price_unit)
        mix = sorted(self.figures.mixes[site].items(), key=lambda each: -each[1]) if self.figures.mixes else []
        lines += [", ".join(f"{name} {self.document.display.text(amount, 'MWh')}" for name, amount in mix)]
        return tooltip(f"{own.name}: {counted(len(own.nodes), 'element')}. Click to open it.", *lines)
