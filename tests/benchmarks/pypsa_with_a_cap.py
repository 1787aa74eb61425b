"""Runs the European PyPSA script with a CO2 cap added. Arguments: FOLDER SCRIPT [that script's options]."""

import runpy
import sys

CAP, TONNES_PER_MWH = 40e6, {"Gas": 0.37, "OCGT": 0.55, "Coal": 0.9}


def main(folder, script, *options):
    from pypsa.optimization.optimize import OptimizationAccessor

    create_model = OptimizationAccessor.create_model

    def with_a_cap(self, *arguments, **more):
        network = self._n
        network.add("Carrier", list(TONNES_PER_MWH), co2_emissions=list(TONNES_PER_MWH.values()))
        network.generators["carrier"] = [name[3:] * (name[3:] in TONNES_PER_MWH) for name in network.generators.index]
        network.snapshot_weightings["generators"] = network.snapshot_weightings["objective"]
        network.add("GlobalConstraint", "cap", carrier_attribute="co2_emissions", sense="<=", constant=CAP)
        return create_model(self, *arguments, **more)

    OptimizationAccessor.create_model = with_a_cap
    sys.argv = [script, folder, *options]
    runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    main(*sys.argv[1:])
