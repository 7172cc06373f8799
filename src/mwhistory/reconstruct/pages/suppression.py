"""Takes the titles of suppressed pages out of a finished walk."""

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.pages.lineage import NO_NAMESPACE, Lineage, Revision

HIDDEN = Title(NO_NAMESPACE, "")


def hide_suppressed(lineages: list[Lineage], revisions: list[Revision]) -> set[Lineage]:
    """Gives the pages that are suppressed today."""
    all_suppressed: dict[int | None, bool] = {}
    for revision in revisions:
        all_suppressed[revision.page_key] = revision.is_suppressed and all_suppressed.get(revision.page_key, True)
    hidden = {page for page in lineages if _is_suppressed(page, all_suppressed.get(page.key, False))}
    if not hidden:
        return hidden
    keys = {page.key for page in hidden}
    steps = [step for page in hidden for step in page.steps]
    moved_at = {step.time for step in steps if step.kind == "move"}
    log_ids = {step.log_id for step in steps if not step.inferred_from}
    for revision in revisions:
        if revision.page_key in keys:
            revision.saved_as = HIDDEN
        # The redirect that a move leaves names the target in its summary.
        revision.hides_comment = revision.page_key in keys or (revision.is_root and revision.time in moved_at)
    for page in lineages:
        for step in page.steps:
            step.title = HIDDEN if page in hidden else step.title
            step.log_id = None if step.inferred_from and step.log_id in log_ids else step.log_id
        page.title = HIDDEN if page in hidden else page.title
    return hidden


def _is_suppressed(page: Lineage, has_only_suppressed_revisions: bool) -> bool:
    """An entry of the suppression log comes without its id. Where that log is withheld, the revisions tell."""
    last = page.steps[0] if page.steps else None
    if last and last.kind == "delete" and not last.inferred_from:
        return last.log_id is None
    return not page.today and has_only_suppressed_revisions
