from explorer.relaxation.local.search import MOST_MINIMIZERS

__all__ = ["MOST_MINIMIZERS"]
