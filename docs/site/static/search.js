// What readers ask for in other words than the manual's: the words, and the section that answers.
const TOPICS = [
  [/time.?(limit|out)|deadline|budget|max\w* (time|iter)|stopping/, "docs/searching", "limits"],
  [/seed|reproducib|determinis/, "docs/searching", "repeating-a-run"],
  [/\bcli\b|terminal|shell/, "docs/searching", "the-command-line"],
  [/dimacs|file format|import a graph|load a graph/, "docs/files", "graph-formats"],
  [/parallel|multiprocess|slurm/, "docs/sweeps", "workers-and-clusters"],
  [/slow (start|first)|\bjit\b|warm.?up/, "docs/compiling", "the-first-hard-graph"],
  [/schedul|exam\b|exams/, "docs/problems", "timetables"],
  [/homework|autograd|marking/, "docs/teaching", "grading-notebooks"],
];

const american = (words) =>
  words
    .replace(/(col|neighb|behavi)our/gi, "$1or")
    .replace(/(optim|minim|maxim|visual|random|summar|normal)is(?=e|ing|ation)/gi, "$1iz")
    .replace(/(label|model)l(?=ed|ing)/gi, "$1")
    .replace(/\benrol(?=ment)/gi, "enroll")
    .replace(/\bgrey/gi, "gray");

// Sphinx's search has no hook for either, so its two steps are wrapped.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const { query, _performSearch: find } = Search;
  Search.query = (words) => query(american(words));
  Search._performSearch = (words, ...terms) => {
    const { docnames, titles, alltitles } = Search._index;
    const first = TOPICS.filter(([asked]) => asked.test(words.toLowerCase())).map(([, page, id]) => {
      const file = docnames.indexOf(page);
      const isThere = ([where, anchor]) => where === file && anchor === id;
      const section = Object.keys(alltitles).find((title) => alltitles[title].some(isThere));
      return [page, `${titles[file]} > ${section}`, `#${id}`, null, 100, page, "title"];
    });
    const rest = find(words, ...terms).filter((found) => !first.some((f) => f[1] === found[1]));
    return [...rest, ...first]; // They are shown from the last.
  };
}, { capture: true });
