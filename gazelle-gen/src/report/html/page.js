
"use strict";
// Text from the grammar enters the page only as text nodes, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const states = data.states.map(([items, shifts, moves, reductions, settled, accepts, immediate]) =>
  ({ items, shifts, moves, reductions, settled, accepts, immediate }));
const pane = document.getElementById("state");
const search = document.getElementById("search");
const results = document.getElementById("results");
// A longer list shows its rest when asked.
const SHORT_LIST = 12;

function element(tag, children = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) made.append(child);
  return made;
}

function symbolLink(number) {
  const { shown, anchor } = data.symbols[number];
  return anchor ? element("a", [shown], { href: "#" + anchor }) : shown;
}

const stateLink = number => element("a", [String(number)], { href: "#state-" + number });
const spaced = parts => parts.flatMap(part => [part, " "]);
const hasMember = (set, terminal) =>
  parseInt(data.sets[set][terminal >> 2] ?? "0", 16) >> (terminal & 3) & 1;
const members = set =>
  [...Array(data.sets[set].length * 4).keys()].filter(terminal => hasMember(set, terminal));

function list(numbers, link) {
  const made = element("span", spaced(numbers.slice(0, SHORT_LIST).map(link)));
  if (numbers.length > SHORT_LIST) {
    const more = element("button", [`${numbers.length - SHORT_LIST} more`]);
    more.onclick = () => more.replaceWith(element("span", spaced(numbers.slice(SHORT_LIST).map(link))));
    made.append(more);
  }
  return made;
}

function production(number, dot) {
  const [rule, ...symbols] = data.productions[number].map(symbolLink);
  if (dot !== undefined) symbols.splice(dot, 0, element("b", ["•"]));
  return element("span", spaced([rule, "=", ...(symbols.length ? symbols : ["_"])]));
}

function table(title, rows) {
  const row = cells => element("tr", cells.map(cell => element("td", [cell].flat())));
  return rows.length ? [element("h3", [title]), element("table", rows.map(row))] : [];
}

function sources(target) {
  const usual = [...data.usual.keys()].filter(terminal => data.usual[terminal] === target);
  return [...states.keys()].filter(number =>
    states[number].moves.some(move => move[1] === target) ||
    usual.some(terminal => hasMember(states[number].shifts, terminal)));
}

function showState(number) {
  const state = states[number];
  const moves = members(state.shifts).map(terminal => [terminal, data.usual[terminal]])
    .concat(state.moves).sort((one, other) => one[0] - other[0]);
  const isShift = ([symbol]) => symbol < data.terminals;
  const move = verb => ([symbol, target]) => [symbolLink(symbol), [verb, stateLink(target)]];
  const close = element("button", ["Close"], { onclick: () => { location.hash = "closed"; } });
  const steps = [[number - 1, "previous"], [number + 1, "next"]].filter(([other]) => states[other])
    .map(([other, word]) => element("a", [word], { href: "#state-" + other }));
  const from = sources(number);
  pane.replaceChildren(
    element("header", [element("h2", ["State " + number]), ...steps, close]),
    element("p", from.length ? ["Reached from ", list(from, stateLink)] : ["A parse starts here."]),
    ...table("Items and lookaheads", state.items.map(([rule, dot, set]) =>
      [production(rule, dot), list(members(set), symbolLink)])),
    ...table("Conflicts", state.settled.map(([terminal, how, unresolved]) =>
      [symbolLink(terminal), element(unresolved ? "mark" : "span", [how])])),
    ...table("Actions", [
      ...(state.accepts ? [["$", "accept"]] : []),
      ...state.reductions.map(([rule, set]) =>
        [state.immediate ? "at once" : list(members(set), symbolLink), ["reduce ", production(rule)]]),
      ...moves.filter(isShift).map(move("shift to ")),
    ]),
    ...table("After a rule", moves.filter(each => !isShift(each)).map(move("go to "))));
  pane.hidden = false;
  pane.scrollTop = 0;
}

// Sugar has no section of its own, so the rules that use it stand in for it.
function users(symbol) {
  const found = new Set(), pending = [symbol];
  for (const used of pending) {
    data.symbols.forEach(({ uses, anchor }, user) => {
      if (!uses?.includes(used) || found.has(user)) return;
      found.add(user);
      if (!anchor) pending.push(user);
    });
  }
  return [...found].filter(user => data.symbols[user].anchor);
}

function fillRule(details) {
  const symbol = data.terminals + Number(details.dataset.rule);
  const reading = [...states.keys()].filter(number =>
    states[number].items.some(([rule]) => data.productions[rule][0] === symbol));
  const entries = [
    ["FIRST", list(members(data.symbols[symbol].first), symbolLink)],
    ["FOLLOW", list(members(data.symbols[symbol].follow), symbolLink)],
    ["Used by", list(users(symbol), symbolLink)],
    ["States", list(reading, stateLink)],
  ];
  details.append(element("dl", entries.flatMap(([term, value]) =>
    [element("dt", [term]), element("dd", [value])])));
}

// Names that match come first, then doc comments and labels.
function showResults() {
  const query = search.value.trim().toLowerCase();
  const rank = number => {
    const { shown, anchor, about } = data.symbols[number], name = shown.toLowerCase();
    if (!anchor || (!query && number < data.terminals)) return -1;
    return [name === query, name.includes(query), about.toLowerCase().includes(query)].indexOf(true);
  };
  const links = [...data.symbols.keys()].map(number => [rank(number), number])
    .filter(([order]) => order >= 0).sort((one, other) => one[0] - other[0])
    .map(([, number]) => symbolLink(number));
  const state = Number(query.match(/^(?:state\s*)?(\d+)$/)?.[1]);
  if (states[state]) links.unshift(element("a", ["state " + state], { href: "#state-" + state }));
  const entries = (links.length ? links : ["Nothing matches."]).map(link => element("li", [link]));
  results.replaceChildren(element("ul", entries));
}

function route() {
  const number = Number(location.hash.match(/^#state-(\d+)$/)?.[1]);
  if (states[number]) showState(number);
  else if (location.hash === "#closed" || location.hash === "") pane.hidden = true;
}

document.addEventListener("toggle", ({ target }) => {
  if (target.dataset.rule && target.children.length === 1) fillRule(target);
}, true);
document.addEventListener("keydown", event => {
  if (event.target === search) {
    if (event.key === "Enter") results.querySelector("a")?.click();
  } else if (event.key === "/") {
    event.preventDefault();
    search.select();
  }
});
search.addEventListener("input", showResults);
addEventListener("hashchange", route);
showResults();
route();
