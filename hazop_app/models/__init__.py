from hazop_app.models.accounts import Token, User
from hazop_app.models.assessment import Assessment
from hazop_app.models.change import Change
from hazop_app.models.column import Column
from hazop_app.models.criteria import LikelihoodClass, Severity
from hazop_app.models.deviation import Deviation, DeviationMitigation, DeviationPsf
from hazop_app.models.job import Job, JobFile
from hazop_app.models.library import GuideWord, Hep, Psf
from hazop_app.models.mitigation import Mitigation
from hazop_app.models.procedure import Procedure, Step
from hazop_app.models.project import Membership, Project, Role
from hazop_app.models.record import KeyedRecord, Record
from hazop_app.models.report_asset import ReportAsset
from hazop_app.models.upload import Upload

__all__ = [
    "Assessment",
    "Change",
    "Column",
    "Deviation",
    "DeviationMitigation",
    "DeviationPsf",
    "GuideWord",
    "Hep",
    "Job",
    "JobFile",
    "KeyedRecord",
    "LikelihoodClass",
    "Membership",
    "Mitigation",
    "Procedure",
    "Project",
    "Psf",
    "Record",
    "ReportAsset",
    "Role",
    "Severity",
    "Step",
    "Token",
    "Upload",
    "User",
]
