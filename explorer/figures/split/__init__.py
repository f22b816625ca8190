"""The figure called the split: a solved Gram matrix as a sum of small PSD blocks, and each block as a few squares."""
