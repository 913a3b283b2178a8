from dataclasses import replace

from hazop_app.models import Argument
from hazop_app.safety_case.editing import first_argument
from hazop_app.services import arguments, follow_up, studies
from hazop_app.services.editing import Edit


def generate(edit: Edit, name: str) -> Argument:
    frame = replace(studies.frame_of(edit.catalogue), follow_up=follow_up.of_project(edit.catalogue, set()))
    return arguments.save(edit, None, arguments.by_id(edit.catalogue, first_argument(frame, name)).plain())
