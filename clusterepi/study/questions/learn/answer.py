"""Running a lesson's experiment."""

from clusterepi.study.fields import fields_of
from clusterepi.study.networks import build_network
from clusterepi.study.questions.learn.lessons import Lesson, Setting
from clusterepi.study.questions.learn.question import LearnQuestion
from clusterepi.study.questions.learn.result import LearnResult
from clusterepi.study.run import Run
from clusterepi.study.study import Study


def answer(study: Study[LearnQuestion], run: Run) -> LearnResult:
    run.report(0.2, "Running the lesson's experiment")
    lesson = study.question.chosen
    setting = _setting(lesson)
    return LearnResult(findings=lesson.experiment(setting), used=lesson.setup(setting))


def _setting(lesson: Lesson) -> Setting:
    """From the lesson's full study, less the fields that only its own page knows."""
    fields = fields_of(LearnQuestion)
    study = fields.parse({name: value for name, value in lesson.full_study().items() if name in fields})
    network, facts = build_network(study.network)
    if not study.weighted:
        network = network.unweighted()
    return Setting(network, facts.title, study.disease)
