"""A job in its folder: what each task makes, and what is still to do."""

import json
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...engine.glb import read_length
from ...engine.scratch import Scratch
from ...errors import FlorigenError
from ..exports import maps_folder_of
from ..options import read_shot
from ..studio.shot import Shot, Timeline
from .build_state import BuildState, KeptFile, Product, read_json, write_text
from .fingerprints import fingerprint, hash_of_file
from .output_guard import OutputGuard, Permissions
from .plan import Job, Output, Plant, Take, Task, plan_text


class Workspace:
    """The job's records are in a hidden folder beside it, which may be deleted between runs."""

    def __init__(self, job: Job, folder: Path, granted: Permissions) -> None:
        self.guard = OutputGuard.around(folder / job.name, writes_anywhere=granted.writes_anywhere)
        self.trusts_stage = granted.trusts_stage
        self.job, self.folder, self.home = job, folder, self.guard.home
        self.state = BuildState(self.guard, job.manifest)
        self._takes_of: dict[str, list[int]] = {}
        for index, take in enumerate(job.takes):
            for key in dict.fromkeys((take.plant.key, take.staged.key)):
                self._takes_of.setdefault(key, []).append(index)

    def shot_of(self, take: Take) -> Shot:
        return read_shot(take.words, self.folder, trusts_stage=self.trusts_stage)

    def plant_of(self, task: Task) -> Plant:
        take = self.job.takes[task.take]
        return take.plant if take.plant.key == task.plant else take.staged

    def plant_path(self, key: str) -> Path:
        return self.home / "plants" / f"{key}.glb"

    def poses_path(self, key: str) -> Path:
        return self.plant_path(key).with_suffix(".poses")

    def needs_poses(self, task: Task) -> bool:
        return task.kind == "export" and self.job.takes[task.take].outputs[task.output].needs_poses

    def _facts_of(self, key: str) -> Path:
        return self.home / "lengths" / f"{key}.json"

    def length_of(self, take: Take) -> int:
        """The take's frame count, or 0 while that is not known."""
        facts = self._facts_of(take.staged.key)
        return take.timeline.length or int(read_json(facts).get("frames", 0))

    def _timeline_of(self, take: Take) -> Timeline:
        return replace(take.timeline, length=self.length_of(take))

    def hash_of_plant(self, key: str) -> str:
        """The hash of the file that was last grown, or empty before the first.

        Outputs are keyed by it, since another build of the generator may grow another plant.
        """
        return str(read_json(self._facts_of(key)).get("sha256", ""))

    def note_plant(self, key: str, grown: Path) -> None:
        facts = {"frames": read_length(grown), "sha256": hash_of_file(grown)}
        write_text(self._facts_of(key), json.dumps(facts))

    def _staged_key(self, take: Take) -> str:
        """A hash of everything that decides a picture, except its frame."""
        job, plant = self.job, take.staged.key
        grown = self.hash_of_plant(plant)
        return fingerprint(plant, grown, take.look, job.blender, job.colour_config)

    def _pictures(self, take: Take, paths: dict[int, str]) -> list[Product]:
        """A product for each frame's path."""
        key = self._staged_key(take)
        return [
            Product(path, fingerprint(key, Path(path).suffix.lower(), frame), frame)
            for frame, path in paths.items()
        ]

    def products_of(self, take: Take, output: Output) -> list[Product]:
        name, plant = output.name, take.plant_of(output)
        if output.kind == "picture":
            timeline = self._timeline_of(take)
            frames = timeline.frames if name.digits else [timeline.still]
            return self._pictures(take, {frame: name.at(frame) for frame in frames})
        sources = [plant.key]
        if output.kind == "film" or output.ending == ".blend":
            sources = [self._staged_key(take)]
        elif output.kind == "model":
            sources += [self.hash_of_plant(plant.key), self.job.blender]
        elif (output.ending, output.level) == (".glb", ""):
            sources.append(self.hash_of_plant(plant.key))
        return [Product(name.head, fingerprint(sources, output.ending, output.level))]

    def products_of_take(self, take: Take, kind: str = "") -> list[Product]:
        """Those of all the take's outputs, or of those of one kind."""
        outputs = (output for output in take.outputs if kind in ("", output.kind))
        return [product for output in outputs for product in self.products_of(take, output)]

    def lacking_films(self, take: Take) -> list[Product]:
        return self.state.lacking(self.products_of_take(take, "film"))

    def own_frames(self, take: Take) -> list[Product]:
        """The frames that are rendered only for a film, into the hidden folder."""
        folder = f"{self.home.name}/frames/{self._name_of(take)}"
        frames = self._timeline_of(take).frames
        return self._pictures(take, {frame: f"{folder}/{frame:05}.png" for frame in frames})

    def _name_of(self, take: Take) -> str:
        return fingerprint(take.staged.key, take.look, str(take.outputs[0].name))

    def film_frames(self, take: Take) -> list[Product]:
        """A film reuses the take's PNG sequence, except for frames that someone has changed."""
        own = self.own_frames(take)
        for output in take.outputs:
            if output.name.digits and output.ending == ".png":
                pairs = zip(self.products_of(take, output), own, strict=True)
                return [spare if self.state.kept(frame) else frame for frame, spare in pairs]
        return own

    def thumbnail_of(self, take: Take) -> Product:
        path = f"{self.home.name}/thumbnails/{self._name_of(take)}.png"
        return self._pictures(take, {self._timeline_of(take).still: path})[0]

    def grown_outputs(self, key: str) -> list[tuple[Output, Product]]:
        """The missing outputs that the generator writes itself, of all takes that share a plant."""
        takes = (self.job.takes[index] for index in self._takes_of[key])
        return [
            (output, product)
            for take in takes
            for output in take.outputs
            if output.kind == "grown" and take.plant.key == key
            for product in self.state.lacking(self.products_of(take, output))
        ]

    def _pictures_of(self, take: Take) -> list[Product]:
        products = self.products_of_take(take, "picture")
        if self.lacking_films(take):
            products += self.film_frames(take)
        if self.job.contact_sheet:
            products.append(self.thumbnail_of(take))
        return list(dict.fromkeys(products))

    def lacking(self, task: Task) -> list[Product]:
        take = self.job.takes[task.take]
        if task.kind == "grow":
            return [product for _, product in self.grown_outputs(task.plant)]
        if task.kind == "render":
            products = self._pictures_of(take)
            if task.last is not None:
                products = [each for each in products if task.first <= each.frame <= task.last]
        elif task.kind == "export":
            products = self.products_of(take, take.outputs[task.output])
        else:
            products = self.products_of_take(take, "film")
        return self.state.lacking(products)

    def _tasks_of_take(self, index: int) -> Iterator[Task]:
        take = self.job.takes[index]
        for number, output in enumerate(take.outputs):
            if output.kind == "model":
                yield Task("export", index, take.plant_of(output).key, number)
        if self._pictures_of(take):
            yield Task("render", index, take.staged.key)
        if any(output.kind == "film" for output in take.outputs):
            yield Task("film", index)

    def users_of(self, key: str) -> list[Task]:
        """The tasks still to do that need that plant."""
        indices = self._takes_of.get(key, ())
        tasks = (task for index in indices for task in self._tasks_of_take(index))
        return [task for task in tasks if task.plant == key and self.lacking(task)]

    def tasks(self) -> Iterator[tuple[Task, bool]]:
        """Every task in a workable order, with whether it is still to do."""
        grown = set()
        for index, take in enumerate(self.job.takes):
            own = list(self._tasks_of_take(index))
            has_grown = any(output.kind == "grown" for output in take.outputs)
            keys = [take.plant.key] * has_grown + [task.plant for task in own if task.plant]
            for key in keys:
                if key not in grown:
                    grown.add(key)
                    is_wanted = not self.plant_path(key).exists() and self.users_of(key)
                    yield Task("grow", index, key), bool(is_wanted or self.grown_outputs(key))
            for task in own:
                yield task, bool(self.lacking(task))

    def tasks_to_do(self) -> list[Task]:
        return [task for task, is_to_do in self.tasks() if is_to_do]

    def split(self, task: Task, most_frames: int) -> list[Task]:
        """Splits a render into tasks of at most so many missing frames."""
        if task.kind != "render" or not self.length_of(self.job.takes[task.take]):
            return [task]
        frames = sorted({product.frame for product in self.lacking(task)})
        runs = (frames[start : start + most_frames] for start in range(0, len(frames), most_frames))
        return [replace(task, first=run[0], last=run[-1]) for run in runs]

    def outputs_of(self, task: Task) -> list[str]:
        """The paths that the task would write now. A sequence of unknown length is a pattern."""
        take = self.job.takes[task.take]
        paths = [each.path for each in self.lacking(task)]
        paths = [path for path in paths if not path.startswith(f"{self.home.name}/")]
        if task.kind == "render" and not self.length_of(take):
            patterns = {each.name.at(take.timeline.first): str(each.name) for each in take.outputs}
            return [patterns[path] for path in paths]
        has_maps = task.kind == "export" and take.has_maps
        if has_maps and paths and (maps := maps_folder_of(Path(paths[0]))):
            return [*paths, f"{maps.as_posix()}/"]
        return paths

    def kept(self) -> list[KeptFile]:
        """The files that stand in the place of the takes' outputs."""
        products = (product for take in self.job.takes for product in self.products_of_take(take))
        return [each for product in products for each in self.state.kept(product)]

    def deliver_text(self, product: Product, text: str) -> None:
        if self.state.lacking([product]):
            with self.scratch() as scratch:
                (scratch / "text").write_bytes(text.encode(errors="surrogateescape"))
                self.state.deliver(product, scratch / "text")

    def describe(self, task: Task) -> str:
        if task.kind == "report":
            return "write the manifest"
        take = self.job.takes[task.take]
        frames = "" if task.last is None else f" frames {task.first} to {task.last}"
        what = {
            "grow": "grow",
            "export": f"export as {take.outputs[task.output].ending}",
            "render": f"render{frames}",
            "film": "assemble the film",
        }
        return f"shot {take.shot} ({take.label}): {what[task.kind]}"

    def keep_plan(self, steps: list[list[Task]]) -> Path:
        """Writes a plan, named by its hash so that tasks which wait in a queue keep theirs."""
        text = plan_text(self.job, steps)
        path = self.home / f"plan-{fingerprint(text)}.json"
        write_text(path, text)
        return path

    def scratch(self) -> Scratch:
        (self.home / "scratch").mkdir(parents=True, exist_ok=True)
        return Scratch(self.home / "scratch")

    def note_failure(self, task: Task, cause: str | None) -> None:
        """Records why a task failed. None removes the record."""
        path = self.home / "failures" / f"{fingerprint(vars(task))}.json"
        # On a full disk the cause still reaches the log.
        with suppress(FlorigenError, OSError):
            if cause is None:
                path.unlink(missing_ok=True)
            else:
                write_text(path, json.dumps({"task": self.describe(task), "cause": cause}))

    def failures(self) -> list[dict[str, str]]:
        found = map(read_json, (self.home / "failures").glob("*.json"))
        return sorted(filter(None, found), key=lambda each: each["task"])

    def clear(self, *folders: str) -> None:
        for name in folders:
            shutil.rmtree(self.home / name, ignore_errors=True)
