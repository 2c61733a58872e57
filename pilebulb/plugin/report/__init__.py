"""The report and the 3D bulb, each as one HTML file that works offline."""

from pilebulb.plugin.report.page import report_html, scene_html

__all__ = ["report_html", "scene_html"]
