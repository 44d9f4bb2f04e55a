// Changes to Nengo GUI's own components. `adapt` runs before the page makes any of them.

function adapt(settings) {
    const after = (owner, name, more) => {
        const usual = owner[name];
        owner[name] = function (...given) {
            usual.apply(this, given);
            more.apply(this, given);
        };
    };

    $("<style>").text(`
        .graph .label { font-size: 0.88em; width: 100% !important; padding: 0.3em 0; }
        .graph .legend { top: 1.6em; left: calc(100% - 1.8em); white-space: nowrap; }
        .graph .legend div { display: grid; grid-auto-flow: column; gap: 2px 8px; }
        .graph .legend i { display: inline-block; width: 9px; height: 9px; margin-right: 4px; }
        .graph .btn { left: 0 !important; right: 0; max-width: 5em; margin-inline: auto; }
        .graph button.pulse { position: absolute; top: 42%; max-width: 8em; width: 95%; }
        .netgraph g text { font-size: 0.8em; paint-order: stroke; stroke: white; stroke-width: 3px; }
        .netgraph path.conn { stroke-width: 1.2px; }
        .netgraph g.modulatory > .conn { stroke: #999; stroke-dasharray: 4px; }
        .netgraph g.modulatory > .marker { fill: #999; }
        .htmlview p { margin: 25% 2em 0; text-align: center; color: #666; }
    `).appendTo("head");

    // The pane is measured before the controls below it have taken their room.
    $(() => window.dispatchEvent(new Event("resize")));

    // Nengo GUI repeats six colours, and its legend needs 20 pixels for each line.
    const colour = (index) => settings.colours[index % settings.colours.length];
    Nengo.make_colors = (count) => Array.from({ length: count }, (_, index) => colour(index));
    Nengo.draw_legend = (parent, labels) => {
        const rows = `repeat(${settings.legend_rows}, auto)`;
        const grid = $("<div>").css("grid-template-rows", rows).appendTo(parent);
        labels.forEach((label, index) => {
            const swatch = $("<i>").css("background", colour(index));
            $("<span>").text(label).prepend(swatch).appendTo(grid);
        });
    };

    // A line that leaves a plot's range runs along its edge.
    after(Nengo.Axes2D.prototype, "on_resize", function () {
        this.scale_y.clamp(true);
    });

    // Until a scene has a frame, it says why not. A rewind drops the old frames, and late ones too.
    const scenes = new Set();
    let status = "paused", isRewound = false;
    after(Nengo.HTMLView.prototype, "update", function () {
        scenes.add(this);
        if (!this.data_store.times.length) {
            const words = settings.waiting[isRewound ? "paused" : status] || settings.waiting.building;
            $(this.pdiv).empty().append($("<p>").text(words));
        }
    });
    after(Nengo.SimControl.prototype, "set_status", (now) => {
        status = now.trim();
        scenes.forEach((scene) => scene.update());
    });
    after(Nengo.SimControl.prototype, "reset", () => {
        isRewound = true;
        scenes.forEach((scene) => {
            scene.data_store.reset();
            scene.update();
        });
        // A step that was under way can put the clock forward again, so ask once more.
        setTimeout(() => isRewound && sim.ws.send("reset"), 500);
    });
    after(Nengo.SimControl.prototype, "play", () => {
        isRewound = false;
    });
    const receive = Nengo.HTMLView.prototype.on_message;
    Nengo.HTMLView.prototype.on_message = function (event) {
        if (!isRewound) {
            receive.call(this, event);
        }
    };

    // Nengo GUI has no buttons. This one hides a slider, and flips it.
    after(Nengo.Slider.prototype, "on_resize", function () {
        if (this.label.textContent !== settings.pulse || this.button) {
            return;
        }
        const [slider] = this.sliders;
        this.group.style.visibility = "hidden";
        this.button = $('<button class="btn btn-default pulse">Give a pulse</button>')
            .on("click", () => slider.set_value(slider.value > 0.5 ? 0 : 1))
            .appendTo(this.div);
    });
}
