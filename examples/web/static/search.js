// Searches as you type, and moves through the results by keyboard. The form works without this too.

const form = document.querySelector('form');
const box = form.elements.q;
const results = document.getElementById('results');
let latest = new AbortController();

function show(html) {
  const facetHadFocus = results.contains(document.activeElement);
  const sqlWasOpen = results.querySelector('details')?.open ?? false;

  // The server's template has escaped all the text in this.
  results.innerHTML = html;
  results.querySelector('details')?.toggleAttribute('open', sqlWasOpen);
  if (facetHadFocus) {
    results.querySelector('input:checked')?.focus();
  }
  document.getElementById('announcement').textContent = results.querySelector('.summary').textContent;
}

async function search() {
  const query = new URLSearchParams(new FormData(form));

  // An answer that comes late must not replace a newer one.
  latest.abort();
  const { signal } = (latest = new AbortController());
  results.ariaBusy = 'true';
  try {
    const response = await fetch(`${form.dataset.results}?${query}`, { signal });
    if (!response.ok) {
      throw new Error(response.statusText);
    }
    show(await response.text());
    history.replaceState(null, '', `?${query}`);
  } catch {
    if (!signal.aborted) {
      show('<p class="summary problem">The server did not answer that search.</p>');
    }
  }
  results.ariaBusy = String(signal.aborted && results.ariaBusy === 'true');
}

function moveFocus(event) {
  const stops = [box, ...results.querySelectorAll('.hit')];
  const place = stops.indexOf(document.activeElement);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];

  if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) {
    return;
  }
  if (step && place >= 0) {
    stops[place + step]?.focus();
    event.preventDefault();
  } else if (place !== 0 && (event.key === '/' || event.key === 'Escape')) {
    box.focus();
    box.select();
    event.preventDefault();
  }
}

box.setSelectionRange(box.value.length, box.value.length);
form.addEventListener('input', search);
form.addEventListener('submit', (event) => {
  event.preventDefault();
  search();
});
document.addEventListener('keydown', moveFocus);
