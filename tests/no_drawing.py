"""For tests that look at no picture: drawing is most of the time that a small case takes."""

import sys

from pilebulb.validation.pictures.studio import Studio


def skip_drawing(patch):
    """While this `MonkeyPatch` lasts, no pictures are ordered and a report has no bulb."""
    for name in ("order_bulbs", "order_charts", "order_profiles"):
        patch.setattr(f"pilebulb.plugin.job.{name}", lambda *_: None)
    patch.setattr(Studio, "__enter__", lambda studio: studio)
    for name in ("__exit__", "order", "deliver"):
        patch.setattr(Studio, name, lambda *_, **__: None)
    patch.setitem(sys.modules, "pilebulb.plugin.report.bulb", None)
