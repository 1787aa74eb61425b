"""Reads the case folders of TulipaEnergyModel.jl 0.7 to 0.22, and writes those of 0.22."""
