"""Why a bound is weak: complete the solved blocks to one PSD matrix, and compare the cells of each product."""
