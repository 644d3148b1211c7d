/**
 * The server writes its own table into the page. The first is the default.
 * @type {{ id: string, measure: string, gap: string, heading: string, countsDefects: boolean }[]}
 */
export const OBJECTIVES = JSON.parse(document.getElementById("objectives")?.textContent ?? "[]");

/** @param {Criterion} criterion */
export const termsOf = ({ objective }) => OBJECTIVES.find(({ id }) => id === objective) ?? OBJECTIVES[0];
