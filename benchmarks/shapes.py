"""Wikis of other shapes than the simulated story's: an ordinary one, and three untidy ones."""

from pathlib import Path
from random import Random

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks import inputs
from mwhistory.mediawiki.namespaces import Title
from simulator.database import Database
from simulator.story import Story

FIRST_ID = 10**11
# Plain edits on new pages. A few pages and accounts get most, one in seven is by an address, one in twelve reverts.
PLAIN = """
    create macro chance(n, salt) as hash(n || salt) % 1000003 / 1000003;
    create macro digits(second) as strftime(to_timestamp(second), '%Y%m%d%H%M%S');
    create table edits as
    select
        *, lag(id, 1, 0) over page as parent, if(chance(id, 'r') < 1 / 12, lag(id, 2, id) over page, id) as text,
        {first} + floor({pages} * if(
            chance(id, 'a') < 1 / 7, 1 + chance(id, 'w') ^ 2, chance(id, 'w') ^ 4 / 2
        ))::bigint as actor
    from (
        select {first} + range as id, {first} + floor({pages} * chance(range, 'p') ^ 3)::bigint as page_id,
            digits({start} + 86400 + range * {seconds} // {edits}) as time
        from range({edits})
    )
    window page as (partition by page_id order by id);
    create view revision as select id as rev_id, page_id as rev_page, parent as rev_parent_id, time as rev_timestamp,
        0 as rev_deleted, 200 + hash(text) % 9000 as rev_len, actor as rev_actor, id as rev_comment_id
        from edits order by id;
    create view slots as select id as slot_revision_id, (select min(role_id) from roles) as slot_role_id,
        id as slot_content_id from edits order by id;
    create view content as select id as content_id, 1 as content_model, left(md5(text::varchar), 31) as content_sha1
        from edits order by id;
    create view comment as select id as comment_id, left(md5(id::varchar), 4 + id % 28) as comment_text
        from edits order by id;
    create view page as select page_id, 0 as page_namespace, 'Plain_' || page_id as page_title, max(id) as page_latest,
        false as page_is_redirect from edits group by page_id;
    create view "user" as select {first} + range as user_id, 'Plain ' || range as user_name,
        digits({start} + range % 86400) as user_registration from range({pages});
    create view actor as select user_id as actor_id, user_id as actor_user, user_name as actor_name from "user"
        union all select {first} + {pages} + range, null,
        concat_ws('.', 10, range // 65536, range // 256 % 256, range % 256) from range({pages});
    create view logging as
    select {first} + row_number() over (order by log_timestamp) as log_id, 'create' as log_action, *
    from (
        select 'create' as log_type, time as log_timestamp, 0 as log_namespace, 'Plain_' || page_id as log_title,
            page_id as log_page, actor as log_actor,
            format('a:1:{{{{s:17:"associated_rev_id";i:{{}};}}}}', id) as log_params from edits where parent = 0
        union all select 'newusers', user_registration, 2, replace(user_name, ' ', '_'), 0, user_id,
            format('a:1:{{{{s:9:"4::userid";i:{{}};}}}}', user_id) from "user"
    )
"""
BLOCKED = """
    create view "user" as select {first} + range as user_id, 'Spam ' || range as user_name,
        strftime(to_timestamp({start} + range * 60), '%Y%m%d%H%M%S') as user_registration from range({accounts});
    create view actor as select user_id as actor_id, user_id as actor_user, user_name as actor_name from "user";
    create view logging as
    select user_id * 2 + is_block::int as log_id, if(is_block, 'block', 'newusers') as log_type,
        if(is_block, 'block', 'create') as log_action, user_registration as log_timestamp, 2 as log_namespace,
        replace(user_name, ' ', '_') as log_title, if(is_block, {first}, user_id) as log_actor,
        if(is_block, 'infinity' || chr(10) || 'nocreate', user_id::varchar) as log_params
    from "user", (values (false), (true)) as kinds(is_block)
"""


def write_ordinary(root: Path, revisions: int) -> int:
    """A tenth of the revisions are the story's, with its many moves and deletions. Gives the number written."""
    edits = revisions - inputs.write_even(root, revisions // 10, 1)
    sizes = {"edits": edits, "pages": revisions // 25, "seconds": inputs.END - inputs.START - 2 * 86_400}
    _add(root, PLAIN.format(first=FIRST_ID, start=inputs.START, **sizes))
    return revisions


def write_blocked(root: Path, accounts: int) -> int:
    written = inputs.write_even(root, 1, 1)
    _add(root, BLOCKED.format(first=FIRST_ID, start=inputs.START, accounts=accounts))
    return written


def write_sandboxes(root: Path, articles: int) -> int:
    """Each article is drafted in one of five shared sandboxes, and moved out."""
    story, random = Story(Database(inputs.START), Random(1)), Random(1)
    for number in range(articles):
        page = story.pages.create(Title(0, f"Sandbox_{random.randrange(5)}"), f"Draft {number}", story.steward)
        for step in range(4 + number % 2):
            story.database.now += 60
            story.pages.edit(page, f"Draft {number}.{step}", story.steward)
        story.database.now += 60
        story.pages.move(page, Title(0, f"Article_{number}"), story.steward, leave_redirect=False)
        story.database.now += 60
    return _write(root, story)


def write_round_trips(root: Path, times: int) -> int:
    """One page is edited, deleted and restored again and again."""
    story, title = Story(Database(inputs.START), Random(1)), Title(0, "Contested")
    story.pages.create(title, "First", story.steward)
    for number in range(times):
        story.database.now += 60
        story.pages.edit(story.pages.live[title], f"Version {number}", story.steward)
        story.database.now += 60
        story.pages.delete(story.pages.live[title], story.steward)
        story.database.now += 60
        story.pages.restore(title, story.pages.archive[title], story.steward)
    return _write(root, story)


def _write(root: Path, story: Story) -> int:
    inputs.write_wiki(root, "w01wiki", tables := inputs.as_arrow(story.tables()))
    return len(tables["revision"]) + len(tables["archive"])


def _add(root: Path, script: str) -> None:
    """The script's views become second files of the wiki's tables."""
    files = {path.parts[-4]: path for path in root.glob("*/tables/*/*/*/part-0.parquet")}
    with duckdb.connect(config={"temp_directory": str(root / "spill")}) as db:
        db.read_parquet(str(files["slot_roles"])).create_view("roles")
        db.execute(f"set TimeZone = 'UTC'; set enable_progress_bar = false; {script}")
        for table in files.keys() & {name for (name,) in db.execute("show tables").fetchall()}:
            schema = pq.read_schema(files[table])
            with pq.ParquetWriter(files[table].with_name("part-1.parquet"), schema) as writer:
                for batch in db.table(f'"{table}"').to_arrow_reader(500_000):
                    columns = [
                        batch[name] if name in batch.schema.names else pa.nulls(len(batch)) for name in schema.names
                    ]
                    writer.write_batch(pa.record_batch(columns, schema.names).cast(schema))
