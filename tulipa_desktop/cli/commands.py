"""What each subcommand does. Each function has its command's name, and gives the exit status."""

from __future__ import annotations

import math
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from tulipa_desktop import api
from tulipa_desktop.cli.output import BAD_INPUT, DONE, NO_TIME, exit_status, facts_of, json_object, report
from tulipa_desktop.files.formats import PROJECT_SUFFIX, open_project, save_project, write_for
from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.files.results.result_files import check_destination, write_listings, write_results
from tulipa_desktop.files.safety.keeping import keeping
from tulipa_desktop.kind_registry import kind_of, memory_warning
from tulipa_desktop.procedures.driving import drive
from tulipa_desktop.procedures.solving import solve_study
from tulipa_desktop.procedures.sweep.axes import check_axes, parse_axis
from tulipa_desktop.procedures.sweep.procedure import sweep as sweep_procedure
from tulipa_desktop.results.result import STATUS_LABELS, Result, training_text
from tulipa_desktop.results.run import Job, Run, numbered
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.runs.cluster import Cluster
from tulipa_desktop.runs.executors import LocalExecutor
from tulipa_desktop.study.cells import exact_text, rounded_text
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, counted, errors_first, has_errors
from tulipa_desktop.study.schema import Cell
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.units.display import Display
from tulipa_desktop.study.variants.tables import BASE, variant_names


class _Task:
    """What `solve` and `sweep` have in common: reading the study, and writing the runs."""

    def __init__(self, options: Namespace, first_steps: int | None = None, has_policy: bool = False) -> None:
        self._options, out = options, options.out
        self._wants_project = bool(out) and out.suffix.lower() == PROJECT_SUFFIX
        self.wants_report = bool(out) and out.suffix.lower() in (".pdf", ".docx")
        if self.wants_report and options.command != "solve":
            raise StudyError("A report is of one solve. Write the sweep to an .xlsx file, a folder or a .tulipa file.")
        if out and not self._wants_project and not self.wants_report:
            check_destination(out)  # before the wait, not after it
        started = time.perf_counter()
        self.project = open_project(options.study, self._wants_project, options.todays_meaning)
        self.seconds_reading = time.perf_counter() - started
        settings = {name: getattr(options, name) for name in ("mip_gap", "time_limit", "mode")}
        self.study = api.with_overrides(self.project.study, options.variant, first_steps, **settings)
        self.study = api.with_training(self.study, options.iterations, has_policy)
        self.variant = options.variant if options.variant in variant_names(Inputs(self.project.study)) else ""
        # At once, because the system may end a process that outgrows the memory.
        if not first_steps and (crowded := memory_warning(Inputs(self.study))):
            print(crowded, file=sys.stderr, flush=True)

    def write(self, runs: list[Run], write_tables: Callable[[Path], None]) -> list[Problem]:
        """What was kept, or why that could not be done. The answer is printed all the same."""
        options, study = self._options, self.project.study
        try:
            with keeping() as remarks:
                if self._wants_project:
                    # With its mode, or the saved results would not be those of the saved study.
                    study = study.with_settings(mode=options.mode) if options.mode else study
                    save_project(Project(study, [*self.project.runs, *runs]), options.out)
                elif options.out:
                    write_tables(options.out)
        except StudyError as refusal:
            return refusal.problems
        return remarks


def solve(options: Namespace) -> int:
    task = _Task(options, options.first_steps, bool(options.policy))
    policy = api.saved_policy(options.policy, task.study) if options.policy else None
    name = numbered(task.variant or BASE, {each.name for each in task.project.runs})
    job = Job(name, task.study, task.variant, options.first_steps, policy=policy)
    run = drive(solve_study(job), LocalExecutor(keeps_bases=False))
    result, faults = run.result, []
    if result.status != "invalid":
        title = " · ".join(filter(None, (task.study.setting("title"), task.variant)))
        tables = partial(write_results, result, study=task.study, title=title)
        printed = partial(_write_report, task.project.study, run, Path(options.study).resolve().stem)
        faults = task.write([run], printed if task.wants_report else tables)
    report(facts_of(result, task.seconds_reading), errors_first(result.problems + faults), options.json)
    if not options.json:
        _print_result(result, task.study)
    return BAD_INPUT if has_errors(faults) else exit_status(result)


def _write_report(study: Study, run: Run, name: str, path: Path) -> None:
    from tulipa_desktop.gui.report.headless import write_without_a_window  # only a report needs Qt

    if not run.has_solution:
        print(f"{path.name} was not written, as there is no solution to report.", file=sys.stderr)
        return
    write_without_a_window(study, run, name, path)


def _outcome(result: Result) -> str:
    status = STATUS_LABELS[result.status] + (", in part" if result.is_partial else "")
    if result.objective is None:
        return f"{status}."
    return f"{status}: {rounded_text(result.objective, 11)} {result.money}"


def _print_result(result: Result, study: Study) -> None:
    print(_outcome(result))
    if result.objective is None:
        return
    if result.bound is not None:
        print(f"Bound {rounded_text(result.bound, 11)} {result.money}, gap {training_text(result)}")
    summary, display = Summary(result, kind_of(study)), Display.of(study)
    total, *others = summary.headlines()
    print(f"{total.name}: {total.text(display)}")
    for item, part in summary.costs.sum().items():
        print(f"  {item}: {display.text(part, result.money)}")
    for value in others:
        print(f"{value.name}: {value.text(display)}")
    scenarios = result.scenario_objectives or {}
    for number, cost in scenarios.items() if len(scenarios) > 1 else ():
        print(f"Scenario {number}: {rounded_text(cost, 11)} {result.money}")
    print(f"{result.variables:,} variables, {result.constraints:,} constraints, {sum(result.seconds.values()):.1f} s")


def sweep(options: Namespace) -> int:
    task = _Task(options)
    inputs, name = Inputs(task.study), numbered("Sweep", {each.job.sweep for each in task.project.runs})
    axes = [parse_axis(inputs, text) for text in options.set]
    check_axes(axes)  # before a cluster is sought

    def tell(run: Run) -> None:
        if not options.json:
            values = ", ".join(f"{each.path}={exact_text(each.value)}" for each in run.job.swept)
            print(f"{values}: {_outcome(run.result)}", flush=True)

    with closing(LocalExecutor() if options.scheduler is None else Cluster(options.scheduler)) as executor:
        found = drive(sweep_procedure(inputs, axes, name, task.variant), executor, tell)
    runs = list(found.runs)
    faults = task.write(runs, lambda out: write_listings([found.listing()], out))
    results = [run.result for run in runs]
    worst = max(results, key=lambda each: (exit_status(each), not each.is_settled))
    seconds = {"read": task.seconds_reading} | {c: sum(each.seconds[c] for each in results) for c in ("build", "solve")}
    own = [
        json_object(facts_of(run.result), run.result.problems)
        | {"values": {each.path: _for_json(each.value) for each in run.job.swept}}
        for run in runs
    ]
    report(
        {"status": worst.status, "seconds": seconds, "runs": own}, errors_first(_of_all(runs) + faults), options.json
    )
    return BAD_INPUT if has_errors(faults) else exit_status(worst)


def _for_json(value: Cell) -> Cell:
    return exact_text(value) if isinstance(value, float) and math.isinf(value) else value


def _of_all(runs: list[Run]) -> list[Problem]:
    """Once if every run has it, and otherwise with the name of its run."""
    common = [each for each in runs[0].result.problems if all(each in run.result.problems for run in runs)]
    own = ((run, each) for run in runs for each in run.result.problems if each not in common)
    return common + [replace(each, message=f"{each.message} [{run.name}]") for run, each in own]


def check(options: Namespace) -> int:
    started = time.perf_counter()
    study = api.load(options.study, todays_meaning=options.todays_meaning)
    seconds = NO_TIME | {"read": time.perf_counter() - started}
    problems = api.check(study, variant=options.variant)
    report({"status": "invalid" if has_errors(problems) else "valid", "seconds": seconds}, problems, options.json)
    if not options.json:
        errors = sum(problem.severity == "error" for problem in problems)
        tally = f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}"
        print(f"{'Invalid' if errors else 'Valid'}: {tally}.")
    return BAD_INPUT if has_errors(problems) else DONE


def convert(options: Namespace) -> int:
    if options.out.exists() and options.study.exists() and options.out.samefile(options.study):
        raise StudyError(f"{options.out} is the study itself. Choose another name, so that the original stays.")
    project = open_project(options.study, todays_meaning=options.todays_meaning)
    if options.variant:
        project = Project(_whole(api.with_overrides(project.study, options.variant)))
    losses = []
    with keeping() as remarks:
        if options.layout:
            losses = write_for(options.layout, project.study, options.out)
        elif options.out.suffix.lower() in (".lp", ".mps"):
            api.export_model(project.study, options.out)
        else:
            save_project(project, options.out)
    report({}, api.check(project.study) + losses + remarks, as_json=False)
    print(f"Wrote {options.out}")
    return DONE


def _whole(variant: Study) -> Study:
    """A copy would no longer show that some of the variant's changes could not be applied."""
    if has_errors(variant.notes):
        raise StudyError(variant.notes)
    return variant
