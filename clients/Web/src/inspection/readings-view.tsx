import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go, Link, useTitle } from "../address/navigation";
import type { Run } from "../api/messages";
import { useSource } from "../api/source";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { MapFigure } from "../map/map-figure";
import { ALL_PAIRS, type MappedJoint } from "../map/mapped-joint";
import { aircraftIn, resultOf, ruleMarksOf } from "../run/run-facts";
import { TextField } from "../ui/fields";
import { Complaint, Notice, Waiting } from "../ui/notices";
import { labelText } from "../words/lists";
import { counted, sentence } from "../words/phrases";
import { inspect } from "./calls";
import * as drafts from "./draft";
import { EntryFields } from "./entry-fields";

/** The form in which a fitter enters what the gauge shows. */
export function ReadingsView({ runId }: { runId: string }): JSX.Element {
  const source = useSource();
  const { value, failure } = useRemote(runId, async (signal) => {
    const run = await source.run(runId, signal);
    return { run, mapped: await source.joint(run.spec?.modelId ?? "") };
  });
  useTitle(`Readings · ${runId}`);
  const about = value ? [value.run.jointName, aircraftIn(value.run), labelText(value.run.spec?.labels)] : [];
  return (
    <>
      <div class="heading">
        <h1>Readings after fastening</h1>
        <p class="quiet">
          <Link to={{ view: "run", runId }}>Run {runId}</Link>
          {about.map((text) => text && ` · ${text}`)}
        </p>
      </div>
      {value ? <ReadingsForm {...value} /> : <Waiting failure={failure} />}
    </>
  );
}

/** A tablet may reload a page that has slept, so the draft stays in the tab until it is stored. */
function useDraft({ headHash, assessment }: Run): [drafts.Draft, (change: Partial<drafts.Draft>) => void, () => void] {
  const key = `fixturemesh-readings-${headHash}`;
  const [draft, setDraft] = useState(() => {
    const kept = sessionStorage.getItem(key);
    return kept ? (JSON.parse(kept) as drafts.Draft) : drafts.firstDraft(assessment?.pointTexts.length ?? 0);
  });
  function change(changed: Partial<drafts.Draft>) {
    const next = drafts.renamed({ ...draft, ...changed });
    sessionStorage.setItem(key, JSON.stringify(next));
    setDraft(next);
  }
  return [draft, change, () => sessionStorage.removeItem(key)];
}

function ReadingsForm({ run, mapped }: { run: Run; mapped: MappedJoint }): JSX.Element {
  const [draft, change, forget] = useDraft(run);
  const { isBusy, failure, run: act } = useAction();
  const [tried, setTried] = useState<drafts.Draft>();
  const { entries } = draft;
  const points = run.assessment?.pointTexts ?? [];
  const complaint = tried === draft ? failure : undefined;
  const refused = complaint && drafts.refusalIn(complaint.message, draft);
  const read = entries.filter(drafts.isRead).length;
  const unread = entries.slice(0, points.length).filter((entry) => !drafts.isRead(entry)).length;
  const nameOf = (index: number) => (index < points.length ? `P${index + 1}` : `Reading ${index + 1}`);
  const marks = { ...ruleMarksOf(run, mapped), layout: resultOf(run, mapped) };

  async function store() {
    setTried(draft);
    const inspectionId = await inspect(run.runId, drafts.requestOf(draft));
    forget();
    go({ view: "inspection", inspectionId });
  }

  return (
    <>
      <section class="card" aria-label="Map">
        <MapFigure mapped={mapped} picture={{ title: "Where to read", note: "", pair: ALL_PAIRS, marks }} />
      </section>
      <section class="card" aria-label="Readings">
        {entries.map((entry, index) => (
          <EntryFields
            key={index}
            entry={entry}
            name={nameOf(index)}
            point={points.at(index)}
            pairs={mapped.drawing.pairs.map(({ name }) => name)}
            refusal={refused?.entry === entry ? sentence(refused.cause) : undefined}
            onChange={(changed) => change({ entries: entries.with(index, changed) })}
          />
        ))}
        <div class="buttons">
          <button type="button" onClick={() => change({ entries: [...entries, drafts.newEntry("hole")] })}>
            Add a reading
          </button>
        </div>
        <div class="fields">
          <TextField
            label="Fasteners checked by hand"
            value={draft.checked}
            onChange={(checked) => change({ checked })}
            hint="The holes whose fasteners you found in place and tight, with commas between."
          />
          <TextField label="Read by" value={draft.inspector} onChange={(inspector) => change({ inspector })} />
          <TextField
            label="Reading uncertainty, mm"
            value={draft.uncertainty}
            onChange={(uncertainty) => change({ uncertainty })}
            inputMode="decimal"
            placeholder="0.01"
            hint="The standard deviation of one reading's error."
            fault={drafts.uncertaintyFault(draft)}
          />
        </div>
      </section>
      <div class="start-bar">
        <div id="store">
          {refused ? (
            <Notice kind="fault">
              {nameOf(entries.indexOf(refused.entry))}: {sentence(refused.cause)}
            </Notice>
          ) : (
            <Complaint failure={complaint} />
          )}
          <p role="status">
            {counted(read, "reading")}
            {unread > 0 && `, and ${counted(unread, "point")} not read`}. A stored inspection cannot be changed.
          </p>
        </div>
        <button
          type="button"
          class="primary"
          disabled={read === 0 || !drafts.isWellTyped(draft) || isBusy}
          onClick={() => act(store)}
        >
          Store and judge
        </button>
      </div>
    </>
  );
}
