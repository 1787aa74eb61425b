"""Reads the case folders of TulipaEnergyModel.jl 0.7, 0.8 and 0.9."""
