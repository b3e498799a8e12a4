"""Pages inside a notebook."""

# In pixels. A longer page scrolls, and the frame can be dragged taller.
HEIGHT = 640


def framed(page: str) -> str:
    """A whole page in a frame of its own, which keeps its styles from the notebook and allows it no script."""
    quoted = page.replace("&", "&amp;").replace('"', "&quot;")
    style = f"width: 100%; height: {HEIGHT}px; border: 0; resize: vertical"
    return f'<iframe sandbox title="cbqoa" style="{style}" srcdoc="{quoted}"></iframe>'
