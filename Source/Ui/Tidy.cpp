#include "Ui/NodeView.h"

namespace jungle::ui {
namespace {

constexpr float columnGap = 46, nodeGap = 18, rowGap = 64;
constexpr float wantedShape = 1.15F; ///< Width over height of the whole layout.

using Column = std::vector<std::size_t>;

/// A group can feed itself by way of other nodes with no feedback cable, since its pins are not all joined
/// inside. Such cables run against the flow, and take no part in the layout.
void dropBackwardCables(PatchView& view) {
    enum class Mark { unseen, open, done };
    std::vector<Mark> marks(view.nodes.size(), Mark::unseen);
    std::vector<CableView> forward;
    const auto visit = [&](const auto& self, std::size_t node) -> void {
        marks[node] = Mark::open;
        for (const CableView& cable : view.cables)
            if (cable.from.node == node && !cable.feedback() && marks[cable.to.node] != Mark::open) {
                forward.push_back(cable);
                if (marks[cable.to.node] == Mark::unseen)
                    self(self, cable.to.node);
            }
        marks[node] = Mark::done;
    };
    for (std::size_t node = 0; node < marks.size(); ++node)
        if (marks[node] == Mark::unseen)
            visit(visit, node);
    view.cables = std::move(forward);
}

std::vector<Column> columnsOf(const PatchView& view) {
    const std::size_t count = view.nodes.size();
    std::vector<std::size_t> rank(count);
    for (std::size_t pass = 0, moved = 1; pass < count && moved > 0; ++pass) {
        moved = 0;
        for (const CableView& cable : view.cables)
            if (rank[cable.to.node] <= rank[cable.from.node]) {
                rank[cable.to.node] = rank[cable.from.node] + 1;
                ++moved;
            }
    }
    // A source stands just before the first node that it feeds.
    std::vector<std::size_t> firstUse(count, count + 1);
    for (const CableView& cable : view.cables)
        firstUse[cable.from.node] = std::min(firstUse[cable.from.node], rank[cable.to.node]);
    std::vector<Column> columns(count + 1);
    for (std::size_t node = 0; node < count; ++node)
        columns[rank[node] == 0 && firstUse[node] > 0 && firstUse[node] <= count ? firstUse[node] - 1 : rank[node]]
            .push_back(node);
    std::erase_if(columns, [](const Column& column) { return column.empty(); });
    return columns;
}

/// Stacks a column in the order of the sockets that feed it, centred on y = 0.
juce::Rectangle<float> stack(PatchView& view, Column& column) {
    const auto pull = [&](std::size_t node) {
        const auto cable = std::ranges::find_if(view.cables, [&](const CableView& c) { return c.to.node == node; });
        return cable == view.cables.end() ? 1e6F : view.position(cable->from).y;
    };
    std::ranges::stable_sort(column, {}, pull);
    float height = -nodeGap;
    for (const std::size_t node : column)
        height += view.nodes[node].box.getHeight() + nodeGap;
    juce::Rectangle<float> extent;
    float y = -height / 2;
    for (const std::size_t node : column) {
        view.nodes[node].box.setPosition(0, y);
        y += view.nodes[node].box.getHeight() + nodeGap;
        extent = extent.getUnion(view.nodes[node].box);
    }
    return extent;
}

/// Where each column's origin goes when rows are at most `width` wide, and the size of the whole.
std::pair<std::vector<juce::Point<float>>, juce::Point<float>>
fold(const std::vector<juce::Rectangle<float>>& extents, float width) {
    std::vector<juce::Point<float>> origins(extents.size());
    juce::Point<float> size;
    for (std::size_t first = 0, end = 0; first < extents.size(); first = end) {
        float x = 0;
        float height = 0;
        for (; end < extents.size() && (end == first || x + extents[end].getWidth() <= width); ++end) {
            origins[end].x = x;
            x += extents[end].getWidth() + columnGap;
            height = std::max(height, extents[end].getHeight());
        }
        for (std::size_t column = first; column < end; ++column)
            origins[column].y = size.y + height / 2;
        size = {std::max(size.x, x), size.y + height + rowGap};
    }
    return {origins, size};
}

} // namespace

void tidy(const juce::ValueTree& patch, juce::UndoManager* undo) {
    PatchView view(patch);
    dropBackwardCables(view);
    std::vector<Column> columns = columnsOf(view);
    std::vector<juce::Rectangle<float>> extents;
    extents.reserve(columns.size());
    for (Column& column : columns)
        extents.push_back(stack(view, column));

    // The fold that lets the canvas show it largest.
    auto best = fold(extents, 1e9F);
    const auto span = [](juce::Point<float> size) { return std::max(size.x, size.y * wantedShape); };
    for (int width = 600; width < 6000; width += 50)
        if (auto other = fold(extents, float(width)); span(other.second) < 0.8F * span(best.second))
            best = std::move(other);

    for (std::size_t column = 0; column < columns.size(); ++column)
        for (const std::size_t index : columns[column]) {
            NodeView& node = view.nodes[index];
            const float indent = node.inputs.empty() ? extents[column].getWidth() - node.box.getWidth() : 0;
            node.tree.setProperty(key::x, std::round(double(best.first[column].x + indent)), undo);
            node.tree.setProperty(key::y, std::round(double(best.first[column].y + node.box.getY())), undo);
        }
}

} // namespace jungle::ui
