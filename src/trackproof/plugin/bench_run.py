"""One sitting of a run, from taking the bench to the saved record. A resumed run has several."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from trackproof.bench import interrupts
from trackproof.bench.awake import kept_awake
from trackproof.bench.bench import Bench, UnsafeBench
from trackproof.bench.bench_file import MANUAL, BenchFile
from trackproof.bench.clock import Clock, WallClock
from trackproof.bench.context import Context
from trackproof.bench.lock import bench_locked, locked
from trackproof.bench.operator.request import Operator, Operators
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.errors import BenchFault, NotApplicable, NotTested
from trackproof.evidence.record import Instrument, Outcome, Record
from trackproof.evidence.replay import replay
from trackproof.evidence.run_folder import RunFolder, Transcript, evidence_name, now
from trackproof.plugin import resume
from trackproof.plugin.answers.finding import digest
from trackproof.plugin.answers.questions import ask_finding, change_unit
from trackproof.plugin.answers.slips import Slips
from trackproof.plugin.measure import Measure
from trackproof.plugin.progress.events import Events
from trackproof.plugin.setting_out.heading import fingerprint
from trackproof.plugin.setting_out.placeholders import refuse_placeholders
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.sheet.paper import PaperClock
from trackproof.plugin.steps import Question, Step, roles_needed
from trackproof.subjects.dossier import Answer, refuse_samples

# After this many vain tries in a row, the remaining bench tests are errors without a further wait.
_MOST_RECOVERIES = 3
_DIAGRAM = "inputs/set-up.svg"


class BenchRun:
    def __init__(
        self,
        inputs: RunInputs,
        out: Path,
        pause: Callable[[], AbstractContextManager[object]],
        events: Events,
        page: Operator | None = None,
    ) -> None:
        """`page` is the operator at the web page, who then takes the terminal's place."""
        self.inputs, self.out = inputs, out
        self.bench: Bench | None = None
        self.folder: RunFolder | None = None
        self.measure: Measure | None = None
        self.slips: Slips
        self.unsafe: UnsafeBench | None = None
        self.clock: Clock = WallClock()
        self._transcript = Transcript()
        self.operator = Operators(self._transcript)
        self._pause, self._events, self._page = pause, events, page
        self._stack = ExitStack()
        self._instruments: list[Instrument] = []
        self._deviations: list[str] = []
        self._zero = self._began = 0.0
        self._disturbed = True
        self._at_desk = self._simulated = False
        self._vain_recoveries = 0

    def open(self, record: Record, steps: list[Step]) -> list[Step]:
        """Take the folder and the bench. Returns the steps that are still to be run."""
        holder = f"the run of {record.plan} into {self.out.resolve()}"
        self._stack.enter_context(locked(str(self.out.resolve()), str(self.out), holder))
        marks, earlier, spent = fingerprint(self.inputs, record), None, 0.0
        if self.inputs.options.resume:
            earlier = resume.earlier_sitting(self.out, marks)
        else:
            resume.require_empty(self.out)
        if earlier and earlier.events:
            finished = resume.finished_tests(so_far := replay(earlier))
            steps, spent = [s for s in steps if s.name not in finished], so_far.bench_time_s
            kept = f"{len(finished)} finished test" + "s" * (len(finished) != 1)
            torn = " The journal's last line was incomplete." * earlier.torn
            self._deviations.append(f"Resumed on {now():%Y-%m-%d %H:%M}, keeping {kept}.{torn}")
            self._deviations += [
                each for each in record.deviations if each not in so_far.deviations
            ]
            # Findings need no bench, unless the last sitting may have left it live.
            self._at_desk = not so_far.interrupted and all(step.question for step in steps)
            self._simulated = so_far.simulated
        self._connect(steps, holder)
        self._zero = self.clock.now() - spent
        with interrupts.held():
            folder = RunFolder(self.out, self._transcript, earlier)
            self._stack.callback(folder.close)
            self.folder, folder.watcher = folder, self._events.journalled
            typed = sum(bool(e.get("typed")) for e in earlier.of_kind("reading")) if earlier else 0
            self.slips = Slips(self.operator, folder, record.decision_rule, typed)
            copies = self._copies(record)
            if diagram := self.inputs.diagram():
                record.inputs["diagram"] = _DIAGRAM
            if not (earlier and earlier.events):
                folder.write("start", {"format": 1, "record": record, "fingerprint": marks})
            if earlier:
                folder.adopt_strays()
            for name, path in copies.items():
                folder.store(name, path.read_bytes())
            if diagram:
                folder.store(_DIAGRAM, diagram.encode())
            sitting = {
                "selected": [step.name for step in steps],
                "simulated": self.bench is not None and not self.bench.real,
                "instruments": self._instruments,
                "deviations": self._deviations,
                "dossier": {key: digest(each) for key, each in self.inputs.dossier.items()},
            }
            if earlier and earlier.events:
                resume.take_changed_findings(folder, earlier, self.inputs.dossier)
            folder.write("sitting", sitting)
            folder.simulated = self._simulated or bool(sitting["simulated"])
            for photo in self.inputs.photographs:
                folder.keep_photograph(photo.path, photo.caption)
        return steps

    @property
    def on_wall_clock(self) -> bool:
        return isinstance(self.clock, WallClock)

    @property
    def unused_answers(self) -> list[str]:
        return self.inputs.answers.unused() if self.inputs.answers else []

    def elapsed(self) -> float:
        return round(self.clock.now() - self._zero, 3)

    def begin(self, step: Step) -> None:
        assert self.folder
        self.operator.test = step.name
        bench = self.bench if _uses_bench(step) else None
        spec = self.inputs.spec
        self.measure = Measure(
            step.name, spec, self.folder, bench, self.elapsed, self._answer, self.slips
        )
        finding = {"finding": True} if step.question else {}
        with interrupts.held():
            self.folder.write("begin", {"test": step.name, "started": now(), **finding})
        self._began = self.elapsed()

    def admit(self, step: Step) -> None:
        """Raise unless the step has a case to run and a sound bench to run it on."""
        self._admit(step)
        self.slips.begin(step.name, step.requirement_id)

    def _admit(self, step: Step) -> None:
        if step.empty and step.claim.otherwise:
            raise NotApplicable(step.claim.otherwise)
        if step.empty:
            raise NotTested("the inputs give it nothing to test")
        if not (step.claim.needs or _uses_bench(step)):
            return
        if self.bench is None:
            raise NotTested("this run has no bench")
        if absent := [role for role in step.claim.needs if not self.bench.has(role)]:
            raise NotTested(f"the bench has no {' or '.join(absent)}")
        if self.unsafe and self._vain_recoveries < _MOST_RECOVERIES:
            self.make_safe()
        if self.unsafe:
            raise BenchFault(f"the bench could not be made safe: {self.unsafe}")
        if self._disturbed:
            self.bench.prepare()
            self._disturbed = False
        for role in step.claim.needs:
            self.bench.require(role)

    def finish(self, step: Step, outcome: Outcome, reason: str | None, *, ran: bool) -> None:
        assert self.folder
        self.slips.end()
        part_way = outcome == "error" or (ran and outcome != "finished")
        if (self.slips.to_repeat or (part_way and _uses_bench(step))) and not self.unsafe:
            # Nobody knows how it left the rig.
            self.make_safe()
        at_s = self.elapsed()
        timing = {"at_s": at_s, "bench_time_s": round(at_s - self._began, 3)}
        with interrupts.held():
            self._note_use(self.folder)
            self.folder.write("finish", {"outcome": outcome, "reason": reason, **timing})
        self.operator.test = ""

    def make_safe(self, *, last: bool = False) -> None:
        if self.bench is None:
            return
        self._disturbed = True
        try:
            self.bench.make_safe()
        except UnsafeBench as error:
            if last or self.unsafe is None:
                self._events.alarm(str(error))
            self.unsafe = error
            self._vain_recoveries += 1
        else:
            self.unsafe, self._vain_recoveries = None, 0

    def close(self, interrupted: bool) -> Record | None:
        """Make the bench safe, then save the record. None if the run never began."""
        with self._stack:
            self.operator.test = ""
            self.operator.go_back = self.operator.abandoned = None
            self.make_safe(last=True)
            if self.bench and self.bench.not_known_off:
                # Again, since this is when somebody will reach into the rig.
                self._events.alarm(f"Not known to be off: {', '.join(self.bench.not_known_off)}.")
            if self.folder is None:
                return None
            self._note_use(self.folder)
            notes = [f"The bench could not be made safe: {self.unsafe}"] if self.unsafe else []
            if self.bench:
                notes += [note for note in self.bench.notes if note not in self._deviations]
            return self.folder.conclude(self.elapsed(), interrupted or bool(self.unsafe), notes)

    def _note_use(self, folder: RunFolder) -> None:
        if self.bench:
            folder.note_use(self.bench.served)

    def _copies(self, record: Record) -> dict[str, Path]:
        """Where each input is kept in the folder. The record is told of them."""
        copies = {}
        for kind, paths in self.inputs.files.items():
            for depth, path in enumerate(paths):
                name = evidence_name(f"inputs/{kind}" + f"-{depth + 1}" * (depth > 0), path.name)
                copies[name] = path
                record.inputs.setdefault(kind, name)
        if self.inputs.workspace.root and (logo := self.inputs.laboratory.logo):
            record.laboratory.logo = evidence_name("inputs/logo", Path(logo).name)
            copies[record.laboratory.logo] = self.inputs.workspace.root / logo
        return copies

    def _connect(self, steps: list[Step], holder: str) -> None:
        inputs = self.inputs
        if inputs.answers:
            self.operator.by_name[inputs.answers.name] = inputs.answers
        if (
            inputs.bench
            and inputs.bench.simulator is None
            and not any(entry.driver != MANUAL for entry in inputs.bench.instruments.values())
        ):
            # Such a bench is known to be real before anybody is asked to do anything.
            refuse_placeholders(inputs)
        file = None if self._at_desk else inputs.bench and self._reach(inputs.bench, holder)
        person = self.operator.person = self._page or TerminalOperator(pause=self._pause)
        self.operator.by_name["web page" if self._page else "terminal"] = person
        self.operator.at_bench = self.operator.by_name.get("simulator", person)
        if inputs.worked_on:
            self.operator.at_bench = inputs.answers
        if file is None:
            if self._at_desk and inputs.equipment and not self._simulated:
                self._refuse_pretence(steps)
            return
        from trackproof.bench.opening import open_bench

        self._stack.enter_context(kept_awake())
        path = inputs.files["bench"][0]
        context = Context(
            self.clock,
            self.operator,
            self._transcript,
            self._keep,
            inputs.workspace,
            file.visa_library,
            path,
            inputs.worked_on,
        )
        needed = roles_needed(steps, inputs)
        excuse, alarm = inputs.options.uncalibrated, self._events.alarm
        opened = open_bench(file, path, context, self._stack, needed, excuse, alarm)
        self.bench = opened.bench
        self._instruments = [each.model_copy(update={"used": False}) for each in opened.instruments]
        self._deviations += opened.deviations
        if opened.bench.real:
            inputs.plan.subject.check_wiring(file, path, True)
            self._refuse_pretence(steps)
        if inputs.in_delivery and inputs.equipment:
            change_unit(opened.bench, inputs.equipment.serial)

    def _refuse_pretence(self, steps: list[Step]) -> None:
        """A real run must hold nothing of the blank's or the samples'."""
        inputs = self.inputs
        refuse_placeholders(inputs)
        ids = {step.requirement_id for step in steps}
        if inputs.options.resume:
            ids = {
                entry.id for entry in inputs.plan.entries if entry.id in (inputs.only or [entry.id])
            }
        asked = {k: v for k, v in inputs.dossier.items() if k.partition("/")[0] in ids}
        refuse_samples(asked, inputs.files["equipment"][0])

    def _reach(self, file: BenchFile, holder: str) -> BenchFile:
        """Start the virtual bench if the file leaves its port open, or else lock the bench.

        Results on paper need neither.
        """
        if self.inputs.worked_on:
            self.clock = PaperClock()
            return file
        if file.simulator and "::0::" in file.simulator:
            from trackproof.virtual.serve import serving

            equipment = self.inputs.files["equipment"][0]
            file = self._stack.enter_context(serving(file, equipment)).bench
        else:
            self._stack.enter_context(bench_locked(file, holder))
        if file.simulator:
            from trackproof.bench.simulator import Simulator

            self.clock = self.operator.by_name["simulator"] = simulator = Simulator(file.simulator)
            self._stack.callback(simulator.close)
        return file

    def _keep(self, file: Path) -> str:
        assert self.folder
        return self.folder.keep_capture(file)

    def _answer(self, question: Question) -> Answer:
        entry = self.inputs.spec.entries[question.key.partition("/")[0]]
        known = self.inputs.dossier.get(question.key)
        return known or ask_finding(question.key, question.text, entry, self.operator)


def _uses_bench(step: Step) -> bool:
    return "bench" in step.item.fixturenames
