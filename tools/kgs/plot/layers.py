"""The mark of the absorbing layers: hatching, with a dashed line at the inner edge."""

from matplotlib.axes import Axes

from kgs.snapshot import Layers

_GREY = "0.55"  # shows on the darkest and on the lightest colours


def mark_layers(panel: Axes, layers: Layers) -> None:
    """The first of `layers` lies along the panel's x axis, and a second along its y axis."""
    limits = {"xlim": panel.get_xlim(), "ylim": panel.get_ylim()}
    for inside, span, line, ends in zip(layers, (panel.axvspan, panel.axhspan),
                                        (panel.axvline, panel.axhline), limits.values()):
        for edge, end in zip(inside or (), ends):
            span(*sorted((edge, end)), fill=False, hatch="//", color=_GREY, alpha=0.5, linewidth=0,
                 gid="absorbing")
            line(edge, color=_GREY, linestyle="--", linewidth=0.8)
    panel.set(**limits)
