"""Compare: methods side by side, the (d, k) grid, and growth with n."""

from explorer.web.views import compare
from explorer.web.views.frame import open_page
from explorer.web.views.growth import growth_view
from explorer.web.views.tabs import linked_tabs

analysis = open_page(needs_all_orders=True)
problem = analysis.hierarchy.problem
views = {"Methods": compare.methods_view}
# Without constraints a higher relaxation order gives the same bounds.
if problem.constraints:
    views["(d, k) grid"] = compare.grid_view
if analysis.hierarchy.options.sparsity == "terms":
    views["Cost estimates"] = compare.estimates_view
if problem.integers:
    views["Growth with n"] = growth_view
name, tab = linked_tabs(list(views))
with tab:
    views[name](analysis)
