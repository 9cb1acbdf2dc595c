-- A sender's text, made safe to stand as one element. envelope.py has the same rule.
CREATE OR REPLACE MACRO is_element(v, longest, shortest) AS
    strlen(v) BETWEEN shortest AND longest AND NOT regexp_matches(v, '[^ -}]|[*:^]');
CREATE OR REPLACE MACRO made_safe(v, longest) AS
    nullif(trim(regexp_replace(strip_accents(v), '[^ -}]|[*:^]', ' ', 'g')[:longest]), '');
CREATE OR REPLACE MACRO element(v, longest, shortest) AS
    if(is_element(v, longest, shortest), v, made_safe(v, longest));
CREATE OR REPLACE MACRO identifier(v, longest) AS CASE
    WHEN is_element(v, longest, 2) THEN v
    WHEN strlen(made_safe(v, longest)) >= 2 THEN made_safe(v, longest)
    ELSE 'UNKNOWN'
END;
CREATE OR REPLACE MACRO x12_amount(v) AS rtrim(rtrim(coalesce(v, 0.00)::VARCHAR, '0'), '.');
CREATE OR REPLACE MACRO ended(segment) AS segment || '~' || chr(10);
-- A pended claim is received and kept (A1), where a rejected one is returned.
CREATE OR REPLACE MACRO category(outcome, status) AS if(outcome = 'pended', 'A1', status[:2]);
CREATE OR REPLACE MACRO patient_name(last_name, first_name, member_id) AS ended(concat(
    'NM1*QC*1*', coalesce(element(last_name, 60, 1), 'UNKNOWN'), '*', element(first_name, 35, 1),
    '****MI*', identifier(member_id, 80)));
