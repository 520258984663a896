// The model of the widget in panels/guides/card.py.

interface GuideModel {
  /** Each is a regular expression for a text on screen, and its explanation. */
  get(name: "controls" | "figures"): [string, string][];
  get(name: "steps"): string[];
  get(name: "can_undo"): boolean;
  send(message: object): void;
  on(event: string, listener: (message: any) => void): void;
  off(event: string, listener: (message: any) => void): void;
}
