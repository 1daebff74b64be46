"""Learn's own fields: which lesson, and the controls of them all."""

from typing import Any, Literal

from pydantic import create_model

from clusterepi.study.part import Part, Values
from clusterepi.study.questions.learn.lessons import LESSONS, Lesson
from clusterepi.study.study import Question

FIRST_LESSON = next(iter(LESSONS))

# A link's fields are flat, so no two lessons may give a control the same name.
_CONTROLS: dict[str, Any] = {
    name: (field.annotation, field)
    for lesson in LESSONS.values()
    for name, field in lesson.model_fields.items()
}
_LessonName: Any = Literal[*LESSONS]
_LessonFields: Any = create_model("Fields", __base__=Part, lesson=(_LessonName, FIRST_LESSON), **_CONTROLS)


class LearnQuestion(Question, _LessonFields, frozen=True):
    NAME = "learn"
    PASSES_ON = ("network", "disease", "start", "weighted", "seed")  # A lesson brings its own.
    SECONDS = None

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        lesson = LESSONS.get(str(values.get("lesson") or FIRST_LESSON))
        if lesson is None:
            return set(_CONTROLS)
        used = set(lesson.model_fields) - lesson.unused_fields(values)
        return set(_CONTROLS) - used

    @property
    def chosen(self) -> Lesson:
        """The lesson, with its controls as they are set."""
        lesson = LESSONS[self.lesson]
        return lesson(**{name: getattr(self, name) for name in lesson.model_fields})
