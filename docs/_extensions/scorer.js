// Ranks search results. Sphinx scores a page as highly for one word in any heading as for
// all of the words in its title, so we put the second kind first, and guides before the reference.
var Scorer = {
    score([page, title, anchor, , score]) {
        const asked = new URLSearchParams(window.location.search).get("q") || "";
        const words = asked.toLowerCase().split(/\s+/);
        const isTitle = !anchor && words.every((word) => title.toLowerCase().includes(word));
        return score + 20 * isTitle - 3 * /^(reference\/|changes)/.test(page);
    },

    // Sphinx's own weights, which a scorer has to repeat.
    objNameMatch: 11,
    objPartialMatch: 6,
    objPrio: { 0: 15, 1: 5, 2: -5 },
    objPrioDefault: 0,
    title: 15,
    partialTitle: 7,
    term: 5,
    partialTerm: 2,
};
