-- One row per project, day or month, measure and rank. An address is ranked, but not named.
{{ top_hundred('user_text', "if(user_id is null, null, user_text)") }}
