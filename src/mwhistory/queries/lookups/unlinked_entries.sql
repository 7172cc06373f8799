-- One row per log entry that gave no state.
select * exclude (log_params, snapshot) from mediawiki_history_errors
