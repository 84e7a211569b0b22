-- Format 2. A structure whose inputs have not changed keeps the result rows that an earlier run made for it.

-- `fingerprint` stands for all that those rows depend on.
CREATE TABLE origins (run_id INTEGER, structure INTEGER, made_by INTEGER, fingerprint BIGINT);
-- Format 1 kept no such number. One that matches nothing has the next run assess the structure again.
INSERT INTO origins SELECT run_id, structure, run_id, (hash(uuid()) >> 1)::BIGINT FROM structure_results;

CREATE VIEW element_origins AS
SELECT run_id, made_by, element FROM origins JOIN runs USING (run_id) JOIN elements USING (load_id, structure);

-- In the tables named made_*, `run_id` is the run that made the row. The views give each run all of its rows.
ALTER TABLE element_results RENAME TO made_element_results;
ALTER TABLE element_variables RENAME TO made_element_variables;
ALTER TABLE element_notes RENAME TO made_element_notes;
ALTER TABLE factors RENAME TO made_factors;
ALTER TABLE forecasts RENAME TO made_forecasts;
ALTER TABLE paths RENAME TO made_paths;
ALTER TABLE survey_plans RENAME TO made_survey_plans;
-- k at each survey with nothing borrowed, for the back-test.
CREATE TABLE made_histories (
    run_id INTEGER, element INTEGER, day BIGINT, origin BIGINT, k0 DOUBLE, k DOUBLE, error DOUBLE, dof DOUBLE,
    capped BOOLEAN
);

CREATE VIEW element_results AS SELECT o.run_id, m.* EXCLUDE (run_id)
FROM element_origins o JOIN made_element_results m ON m.run_id = o.made_by AND m.element = o.element;
CREATE VIEW element_variables AS SELECT o.run_id, m.* EXCLUDE (run_id), m.rowid AS position
FROM element_origins o JOIN made_element_variables m ON m.run_id = o.made_by AND m.element = o.element;
CREATE VIEW element_notes AS SELECT o.run_id, m.* EXCLUDE (run_id)
FROM element_origins o JOIN made_element_notes m ON m.run_id = o.made_by AND m.element = o.element;
CREATE VIEW factors AS SELECT o.run_id, m.* EXCLUDE (run_id)
FROM element_origins o JOIN made_factors m ON m.run_id = o.made_by AND m.element = o.element;
CREATE VIEW forecasts AS SELECT o.run_id, m.* EXCLUDE (run_id)
FROM element_origins o JOIN made_forecasts m ON m.run_id = o.made_by AND m.element = o.element;
CREATE VIEW paths AS SELECT o.run_id, m.* EXCLUDE (run_id)
FROM element_origins o JOIN made_paths m ON m.run_id = o.made_by AND m.element = o.element;
CREATE VIEW survey_plans AS SELECT o.run_id, m.* EXCLUDE (run_id)
FROM element_origins o JOIN made_survey_plans m ON m.run_id = o.made_by AND m.element = o.element;
