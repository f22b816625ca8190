"""The interior-point methods that this project implements itself."""
