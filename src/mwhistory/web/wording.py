"""Plain words for the codes of the datasets and of the check. CSV and JSON keep the codes."""

from datetime import datetime
from typing import Any, NamedTuple

from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS

# Evidence that leaves no doubt.
SURE = {
    "original-live-state": "dated by its first edit",
    "original-deleted-state": "dated by its first edit",
    "import": "made by an import",
    "move-log": "left behind by a move",
    "merge-log": "left behind by a merge",
    "move-copy": "copied from the page that was moved",
    "redirect-table": "as the wiki states it today",
    "move-over-redirect": "made way for a move",
    "move-revision": "told by an edit summary",
    "hidden-entry": "the log entry is hidden",
    "block-table": "stands today, and is not in the log",
    "unblock": "",
    "group-expiry": "",
}
DOUBTFUL = {
    "unclosed": "its creation is not in the log",
    "delete": "known only from its deletion",
    "unlogged-import": "imported then at the earliest",
    "move-conflict": "not before another page was moved away",
    "delete-conflict": "not before another page was deleted",
    "title-conflict": "another page had this title all along",
    "unlogged-move": "not in the log, then at the latest",
    "unlogged-restore": "not in the log, then at the latest",
    "unlogged-delete": "not in the log, then at the latest",
    "conflict": "not before another account gave up the name",
    "user-page-move": "told by the move of the user page",
    "unlogged-groups": "not in the log, so the time is a guess",
    "unlogged-unblock": "not in the log, so the time is a guess",
    "tag": "told by a tag, without its target",
    "redirect-flag": "marked as a redirect, without its target",
    "latest-only": "may have begun earlier",
    "protection-table": "stands today, and is not in the log",
    "unstated": "the entry names no level",
    "unknown-text": "a text next to it is unknown",
}
ENDINGS = {
    "retarget": "pointed elsewhere",
    "no-redirect": "became an ordinary page",
    "delete": "the page was deleted",
    "unknown-text": "the next text is unknown",
    "unknown": "ended at an unknown time",
    "expiry": "ran out",
    "unprotect": "lifted",
    "modify": "changed",
    "create": "the page was created",
}
BLOCK_FLAGS = {
    "nocreate": "no new accounts",
    "noemail": "no e-mail",
    "nousertalk": "no talk page",
    "noautoblock": "no autoblock",
}
LEVELS = {"sysop": "administrators only", "autoconfirmed": "established accounts only"}
UNLINKED = {
    "unparsable": "It cannot be read",
    "hidden": "It is hidden",
    "duplicate": "It is logged twice",
    "not-an-account": "It is not about an account",
    "files-only": "It is only about files",
    "no-change": "It changed nothing",
    "no-page": "Its page is not known",
    "no-account": "Its account is not known",
    "other-page-id": "It names another page",
    "too-costly": "A page has too much text",
}
STANDINGS = {
    "former": "former",
    "deleted": "deleted",
    "blocked": "only in the block log",
    "protected": "protected, no page",
}
LOG_ACTIONS = {
    "block/block": "blocked", "block/reblock": "changed a block", "block/unblock": "unblocked",
    "delete/delete": "deleted", "delete/delete_redir": "replaced a redirect", "delete/restore": "restored",
    "delete/revision": "hid or showed revisions", "delete/event": "hid or showed log entries",
    "protect/protect": "protected", "protect/modify": "changed a protection", "protect/unprotect": "unprotected",
    "protect/move_prot": "moved a protection", "rights": "changed groups", "renameuser": "renamed", "merge": "merged",
    "import": "imported", "move": "moved", "create": "created", "newusers": "registered", "upload": "uploaded",
    "patrol": "patrolled",
}  # fmt: skip
GUARDS = {
    "wiki_vanished": "The whole wiki is missing",
    "lost_revisions": "{now} of {before} revisions are gone",
    "doubled_revisions": "{now} of {before} revisions are there again under new ids",
    "revisions_without_time": "{now} of {before} revisions have no valid time",
    "revisions_without_page": "{now} of {before} revisions have no page",
    "revisions_unaccounted": "{now} of {before} loaded revisions are not accounted for",
    "revisions_missing": "{now} revisions of the source are not in the history",
    "revisions_duplicated": "{now} revisions are in the history more than once",
    "overlapping_page_states": "{now} states of pages overlap",
    "overlapping_user_states": "{now} states of accounts overlap",
    "pages_sharing_a_title": "{now} pages have a title that another has at the same time",
    "users_sharing_a_name": "{now} accounts have a name that another has at the same time",
    "malformed_page_histories": "{now} pages have a history without one beginning",
    "malformed_user_histories": "{now} accounts have a history without one beginning",
    "states_without_one_event": "{now} states do not have one event each",
    "log_entries_unaccounted": "{now} log entries are not accounted for",
    "overlapping_redirects": "{now} redirects overlap",
    "overlapping_protections": "{now} protections overlap",
    "redirects_outside_a_life": "{now} redirects reach beyond their page's life",
    "protections_outside_a_life": "{now} protections reach beyond their page's life",
    "redirects_against_the_source": "{now} pages are redirects in the source and not in the history, or the reverse",
    "words_unbalanced": "The words of {now} revisions do not add up",
    "runs_against_the_text": "The authors' shares of {now} pages do not add up to their text",
}
EVENTS = {
    "create": "creations", "create-page": "logged creations", "move": "moves", "delete": "deletions",
    "restore": "restores", "merge": "merges", "rename": "renames", "altergroups": "changes of groups",
    "alterblocks": "changes of blocks", "daily_digest": "daily totals", "monthly_digest": "monthly totals",
}  # fmt: skip
# What a growth metric counts among the events of one kind.
COUNTS = {
    "count_page_content": "{} in content namespaces",
    "count_page_non_content": "{} outside content namespaces",
    "count_page_redirect": "{} of redirects",
    "count_revision_deleted": "deleted {}",
    "count_revision_revert": "{} that revert",
    "count_revision_reverted": "reverted {}",
    "count_revisions": "edits summed in {}",
    "count_user_anonymous": "{} by addresses",
    "count_user_group_bot": "{} by bots",
    "count_user_name_bot": "{} by accounts that are named like bots",
    "count_user_permanent": "{} by permanent accounts",
    "count_user_self_created": "{} of accounts that their owners created",
    "count_user_temporary": "{} by temporary accounts",
    "count_user_user": "{} by accounts other than bots",
    "distinct_all_page_id": "pages with {}",
    "distinct_page_artificial_id": "pages of unknown id with {}",
    "distinct_page_id": "pages of known id with {}",
    "distinct_page_namespace": "namespaces with {}",
    "distinct_page_title": "titles with {}",
    "distinct_user_id": "accounts with {}",
    "distinct_user_text": "names with {}",
    "sum_text_bytes_diff": "net bytes of {}",
    "sum_text_bytes_diff_abs": "bytes changed by {}",
}


class Inference(NamedTuple):
    words: str
    is_doubtful: bool


def inference(row: dict[str, Any]) -> Inference:
    """A page that begins with its own first edit, as the redirect of a move does, is dated beyond doubt."""
    code, start, first_edit = (
        row.get(each) for each in ("inferred_from", "start_timestamp", "page_first_edit_timestamp")
    )
    if code in ("move-conflict", "delete-conflict", "unclosed") and start and first_edit:
        apart = abs(datetime.fromisoformat(start[:19]) - datetime.fromisoformat(first_edit[:19]))
        if apart.total_seconds() <= SAME_REQUEST_SECONDS:
            return Inference(SURE["move-log" if code == "move-conflict" else "original-live-state"], False)
    return Inference(SURE.get(code or "", DOUBTFUL.get(code or "", code or "")), bool(code) and code not in SURE)


def count_name(verdict: dict[str, Any]) -> str:
    """What a verdict on growth counts."""
    entity, kind, metric = verdict["event_entity"] or "", verdict["event_type"] or "", verdict["metric"]
    subject = "account" if entity.startswith("user") else entity.removesuffix("History")
    what = "revisions" if entity == "revision" else f"{subject} {EVENTS.get(kind, kind)}".strip()
    return what if metric.endswith("_event") else COUNTS.get(metric, "{}: " + metric.replace("_", " ")).format(what)


def fault(verdict: dict[str, Any]) -> str:
    now, before = (f"{verdict[name] or 0:,}" for name in ("new_value", "previous_value"))
    if verdict["check_name"] != "growth":
        return GUARDS.get(verdict["metric"], verdict["metric"].replace("_", " ") + ": {now}").format(
            now=now, before=before
        )
    name = count_name(verdict)
    return f"{name[:1].upper()}{name[1:]} {'fell' if verdict['growth'] < 0 else 'rose'} from {before} to {now}"


def faults(verdicts: list[dict[str, Any]]) -> list[str]:
    """Each once: losses first, then the other guards, then counts of events, the most shrunk first."""

    def weight(each: dict[str, Any]) -> tuple[Any, ...]:
        place = list(GUARDS).index(each["metric"]) if each["metric"] in GUARDS else len(GUARDS)
        return place, not each["metric"].endswith("_event"), each["event_entity"] != "revision", each.get("growth") or 0

    return list(dict.fromkeys(f"{each['wiki_db']}: {fault(each)}." for each in sorted(verdicts, key=weight)))


def log_action(entry: dict[str, Any]) -> str:
    kind, action = entry["log_type"], entry["log_action"]
    return (
        LOG_ACTIONS.get(f"{kind}/{action}")
        or LOG_ACTIONS.get(kind)
        or "/".join(dict.fromkeys(filter(None, (kind, action))))
    )
